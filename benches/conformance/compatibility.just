# Check that what worked with the last release still works: the public API, and the binary's answers
compatibility seed="1" grammars="96": check-api (compare-release "--seed" seed "--grammars" grammars)

# Check the library's public items against the last release (installs cargo-semver-checks)
check-api:
    python3 benches/conformance/check_api.py

# Compare exit statuses and JSON with the last release's, on the fixtures and on random grammars
compare-release *args: build
    python3 benches/conformance/compare_release.py target/release/forkline {{ args }}
