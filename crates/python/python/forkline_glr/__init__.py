"""A GLR parser for any context-free grammar, which keeps every reading of the input."""
