"""The parts of compare_antlr.py."""
