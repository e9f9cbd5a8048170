"""A GLR parser for any context-free grammar, which keeps every reading of the input.

>>> forest = Parser(Grammar("E -> E - E | n")).parse("n - n - n")
>>> forest.count()
2
>>> for tree in forest:
...     print(tree)
(E (E n) - (E (E n) - (E n)))
(E (E (E n) - (E n)) - (E n))
"""

from ._errors import AmbiguityError, Error, GrammarError, LimitError, LoopError, ParseError
from ._grammar import Grammar
from ._native import Ambiguity, Derivation, Forest, Tree
from ._native import __version__ as __version__
from ._parser import Parser
from ._records import Completion, Diagnostic, Ignored, Loop, Mistake, Recovery, Repair, Rule

__all__ = [
    "Ambiguity",
    "AmbiguityError",
    "Completion",
    "Derivation",
    "Diagnostic",
    "Error",
    "Forest",
    "Grammar",
    "GrammarError",
    "Ignored",
    "LimitError",
    "Loop",
    "LoopError",
    "Mistake",
    "ParseError",
    "Parser",
    "Recovery",
    "Repair",
    "Rule",
    "Tree",
]

# Tracebacks and pickles then name no private module.
for _name in __all__:
    if globals()[_name].__module__ != __name__:
        globals()[_name].__module__ = __name__
