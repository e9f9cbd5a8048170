# Compare `check --explain` with Bison's counterexamples (needs bison; its first run takes minutes)
counterexamples: build
    benches/conformance/counterexamples.py target/release/forkline
