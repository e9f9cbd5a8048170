# Compare `--like` with Lark and Bison themselves; the parts are real, suite, random and bison (needs bison and gcc)
compare-like *args: build
    python3 -B benches/conformance/compare_like.py target/release/forkline {{ args }}
