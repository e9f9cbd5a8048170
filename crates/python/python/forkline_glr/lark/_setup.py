"""What the native parser asks while it is built."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lark import GrammarError, LexError, Token, Transformer
from lark.lark import LarkOptions
from lark.lexer import PatternStr, TerminalDef
from lark.parse_tree_builder import apply_visit_wrapper, inplace_transformer
from lark.visitors import Transformer_InPlace

from forkline_glr.lark._imports import Imports
from forkline_glr.lark._options import UnsupportedOption, flag_letters

Callback = Callable[[Any], Any]


class PatternError(GrammarError, LexError):
    """A terminal is malformed or can be empty. Which of the two errors Lark raises for that depends on its lexer."""


class Setup:
    """A grammar and its options."""

    def __init__(self, text: str, imports: Imports, options: LarkOptions) -> None:
        self.text = text
        self.path = imports.main_path
        self.find = imports.find
        self.starts = list(options.start)
        self.is_lalr = options.parser == "lalr"
        self.has_basic_lexer = options.lexer not in ("contextual", "dynamic")
        self.always_tried = [] if options.postlex is None else list(options.postlex.always_accept)
        self.keeps_all_tokens = options.keep_all_tokens
        self.priority = options.priority
        self.regex_flags = flag_letters(options.g_regex_flags)
        self.is_for_regex_package = options.regex
        self.is_explicit = options.ambiguity == "explicit"
        self.maybe_placeholders = options.maybe_placeholders
        self.propagate_positions = options.propagate_positions
        self.tree_class = options.tree_class
        # Error messages show these as they are written.
        self.unnamed: dict[str, TerminalDef] = {}
        self._transformer: Any = options.transformer
        self._lexer_callbacks = options.lexer_callbacks or {}

    def for_terminal(self, name: str, written: str) -> tuple[Callback | None, Callback | None]:
        """The transformer's method for a terminal's tokens, and the lexer's callback."""
        if name.startswith("__ANON"):
            self.unnamed[name] = TerminalDef(name, PatternStr(written, raw=written))
        return getattr(self._transformer, name, None), self._lexer_callbacks.get(name)

    def for_rule(self, name: str, alias: str | None) -> tuple[str, Callback | None]:
        """The `data` of a rule's trees, and what takes its children, unless they just become such a tree."""
        data = alias or Token("RULE", name)
        if hasattr(self._transformer, data):
            method = getattr(self._transformer, data)
            if (wrapper := getattr(method, "visit_wrapper", None)) is not None:
                return data, apply_visit_wrapper(method, data, wrapper)
            return data, inplace_transformer(method) if isinstance(self._transformer, Transformer_InPlace) else method
        if default := getattr(self._transformer, "__default__", None):
            is_inherited = getattr(default, "__func__", None) is Transformer.__default__
            return data, None if is_inherited else lambda children: default(data, children, None)
        if self.tree_class is None or (name.startswith("_") and name not in self.starts):
            return data, None
        return data, partial(self.tree_class, data)

    def refusal(self, message: str, is_about_pattern: bool) -> Exception:
        """The exception for a grammar that cannot be used."""
        if is_about_pattern and self.is_for_regex_package and "can match the empty text" not in message:
            return UnsupportedOption("regex", f"of that package's syntax it has only `\\p{{…}}`, and {message}")
        return PatternError(message) if is_about_pattern else GrammarError(message)
