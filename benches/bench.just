# Measure Forkline beside other parsers; name rows to run only those (see benches/README.md)
bench *rows:
    python3 benches/run.py {{ rows }}
