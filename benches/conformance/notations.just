# Compare trees with Lark's, on published grammars and the Python standard library (`--every 20` samples it)
compare-lark *args: build
    python3 benches/conformance/compare_lark.py target/release/forkline {{ args }}

# Compare random regex terminals with Python's `re`
compare-regex *args: build
    python3 benches/conformance/compare_regex.py target/release/forkline {{ args }}

# Compare the built-in `python` and `lark` terminals with Lark's, on random texts
compare-imports *args: build
    python3 benches/conformance/compare_imports.py target/release/forkline {{ args }}

# Parse SQLite with the C grammar, and compare its functions with pycparser's
compare-c: build
    python3 benches/conformance/compare_c.py target/release/forkline

# Load published ABNF grammars, and parse them with ABNF's own
check-abnf: build
    python3 benches/conformance/check_abnf.py target/release/forkline

# Run the JSON grammar on JSONTestSuite
check-json: build
    python3 benches/conformance/check_json.py target/release/forkline
