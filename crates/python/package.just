wheels := "target/python/wheels"
# The virtual environment that has the wheel installed.
installed := "target/python/installed"

# Build the Python package's wheel, in target/python/wheels
wheel: _python-tools
    rm -rf {{ wheels }}
    {{ python_tools }}/bin/maturin build --release --manifest-path crates/python/Cargo.toml --out {{ wheels }}

# Run the Python package's tests on its wheel
test-wheel: _install-wheel
    {{ installed }}/bin/python -B -m pytest -p no:cacheprovider crates/python/tests

# Install the Python package from its wheel, its folder, git and its source package, as others would
packaging-python: wheel
    crates/python/tests/packaging/run {{ python_tools }}/bin/maturin {{ wheels }}/*.whl

# Compare the Python package's `Lark` with Lark itself; the parts are suite, packages, real and random
compare-python *args: _install-wheel
    {{ if args == "suite" { "" } else { "cargo build --release" } }}
    {{ installed }}/bin/python -B benches/conformance/compare_python.py target/release/forkline {{ args }}

_install-wheel: wheel
    python3 -m venv --clear {{ installed }}
    {{ installed / pip_install }} --requirement .ci/requirements.txt {{ wheels }}/*.whl
