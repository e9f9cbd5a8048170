"""The parts of compare_like.py, which holds `--like` to the tools themselves."""
