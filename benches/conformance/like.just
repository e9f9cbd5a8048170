# Compare `--like` with Lark and Bison themselves; the parts are real, suite, random and bison (needs bison and gcc)
compare-like *args: build
    python3 -B benches/conformance/compare_like.py target/release/forkline {{ args }}

# Compare `--like antlr` with ANTLR itself, on the grammars under some folders, or else on random ones (needs Java)
compare-antlr *args: build
    python3 -B benches/conformance/compare_antlr.py target/release/forkline {{ args }}
