# Compare rules, states and conflicts with Bison's, on real and random grammars (needs bison and apt)
compare-bison *arguments: build
    python3 -B benches/conformance/bison.py target/release/forkline {{ arguments }}
