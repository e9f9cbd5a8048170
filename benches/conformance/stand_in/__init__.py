"""The parts of compare_python.py."""
