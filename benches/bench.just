# Measure Forkline beside other parsers; name rows to run only those (see benches/README.md)
bench *rows:
    python3 benches/run.py {{ rows }}

# Measure the Python package beside Lark, lark-cython and NLTK; name rows to run only those (see benches/README.md)
bench-python *args: build _install-wheel
    {{ installed / pip_install }} --requirement benches/python/requirements.txt
    {{ installed }}/bin/python -B benches/python/bench.py target/release/forkline {{ args }}
