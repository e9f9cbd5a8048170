"""Forkline in Lark's place.

`Lark` takes the grammars and options of `lark.Lark`, and gives Lark's own trees, tokens and exceptions. The other
names here are Lark's, so that one import line is all that changes.

>>> Lark('start: WORD+\\n%import common.WORD\\n%ignore " "', parser="lalr").parse("two words").children
[Token('WORD', 'two'), Token('WORD', 'words')]
"""

try:
    from lark import (
        Discard,
        GrammarError,
        LarkError,
        LexError,
        ParseError,
        ParseTree,
        TextSlice,
        Token,
        Transformer,
        Transformer_NonRecursive,
        Tree,
        UnexpectedCharacters,
        UnexpectedEOF,
        UnexpectedInput,
        UnexpectedToken,
        Visitor,
        logger,
        v_args,
    )
except ImportError as error:
    raise ImportError("forkline_glr.lark needs Lark 1.3 or later: pip install 'forkline-glr[lark]'") from error

from forkline_glr.lark._lark import Lark
from forkline_glr.lark._options import UnsupportedOption

__all__ = [
    "Discard",
    "GrammarError",
    "Lark",
    "LarkError",
    "LexError",
    "ParseError",
    "ParseTree",
    "TextSlice",
    "Token",
    "Transformer",
    "Transformer_NonRecursive",
    "Tree",
    "UnexpectedCharacters",
    "UnexpectedEOF",
    "UnexpectedInput",
    "UnexpectedToken",
    "UnsupportedOption",
    "Visitor",
    "logger",
    "v_args",
]
