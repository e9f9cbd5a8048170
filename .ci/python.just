python_tools := "target/python/venv"
# New files count before they are committed.
list_files := "git ls-files --cached --others --exclude-standard"
python_files := "$(" + list_files + " '*.py' '*.pyi')"
python_scripts := "$(" + list_files + " '*.py' ':!crates/python')"
pip_install := "bin/pip install --quiet --disable-pip-version-check"

# Check formatting, lints and types of the Python files
lint-python: _python-tools
    {{ python_tools }}/bin/ruff format --config .ci/ruff.toml --check {{ python_files }}
    {{ python_tools }}/bin/ruff check --config .ci/ruff.toml {{ python_files }}
    {{ python_tools }}/bin/mypy --config-file .ci/mypy.ini {{ python_scripts }}
    {{ python_tools }}/bin/mypy --config-file .ci/mypy.ini --python-version 3.10 --package forkline_glr

# Run the tests of the Python scripts
test-python:
    python3 -B -m unittest discover --start-directory benches/conformance

_fmt-python: _python-tools
    {{ python_tools }}/bin/ruff check --config .ci/ruff.toml --select I --fix --quiet {{ python_files }}
    {{ python_tools }}/bin/ruff format --config .ci/ruff.toml {{ python_files }}

# The copy of the requirements marks an installation that is whole and up to date.
_python-tools:
    #!/bin/sh
    set -eu
    cmp -s .ci/requirements.txt {{ python_tools }}/requirements.txt && exit
    python3 -m venv --clear {{ python_tools }}
    {{ python_tools / pip_install }} --requirement .ci/requirements.txt
    cp .ci/requirements.txt {{ python_tools }}
