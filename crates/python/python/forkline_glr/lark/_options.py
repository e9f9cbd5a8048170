"""Checks Lark's options, and settles those that are left to `auto`."""

import re
from typing import Any

from lark.exceptions import ConfigurationError, GrammarError
from lark.lark import LarkOptions
from lark.lexer import Lexer

_LEXERS = {"lalr": ("contextual", "basic"), "earley": ("dynamic", "basic", "dynamic_complete")}
_FLAG_LETTERS = {re.ASCII: "a", re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x", re.UNICODE: ""}
# Any value but the default asks for something that is not there.
_REFUSED = {
    "use_bytes": "the input must be a str",
    "strict": "`forkline check --like lark-lalr` lists a grammar's conflicts",
    "edit_terminals": "`%override` changes a terminal",
    "_plugins": "they replace parts of Lark that do not run",
}


class UnsupportedOption(ConfigurationError):
    """An option of Lark's that Forkline cannot honour. `option` is its name."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(option, reason)
        self.option = option

    def __str__(self) -> str:
        return f"Forkline cannot honour the option `{self.option}`: {self.args[1]}"


def settled(given: dict[str, Any]) -> LarkOptions:
    """The options with Lark's defaults. It raises for any that Lark or Forkline refuses."""
    options = LarkOptions(given)
    if options.parser not in _LEXERS:
        raise UnsupportedOption("parser", f'it has "earley" and "lalr", not {options.parser!r}')
    _settle_lexer(options)
    _settle_ambiguity(options)
    _expect("priority", options.priority, ("auto", "normal", "invert", None))
    if options.priority == "auto":
        options.priority = "normal"
    if not callable(options.propagate_positions) and not isinstance(options.propagate_positions, bool):
        raise ConfigurationError(f"propagate_positions is a bool or a function, not {options.propagate_positions!r}")
    if not options.start:
        raise ConfigurationError("start names no rule")
    for name, reason in _REFUSED.items():
        if getattr(options, name):
            raise UnsupportedOption(name, reason)
    return options


def flag_letters(flags: int) -> str:
    """`g_regex_flags` as the letters that follow a regex."""
    if others := int(flags) & ~sum(_FLAG_LETTERS):
        raise UnsupportedOption("g_regex_flags", f"it has re.A, I, M, S, U and X, not {re.RegexFlag(others)!r}")
    return "".join(letter for flag, letter in _FLAG_LETTERS.items() if flags & flag)


def _settle_lexer(options: LarkOptions) -> None:
    if options.lexer == "auto" and options.parser == "lalr":
        options.lexer = "contextual"
    elif options.lexer == "auto":
        options.lexer = "dynamic" if options.postlex is None else "basic"
    if isinstance(options.lexer, type) and issubclass(options.lexer, Lexer):
        return
    _expect(f"lexer of the parser {options.parser!r}", options.lexer, _LEXERS[options.parser])
    if options.lexer in ("dynamic", "dynamic_complete") and options.postlex is not None:
        raise ConfigurationError("a dynamic lexer can have no postlex; the basic and contextual ones can")
    if options.lexer == "dynamic_complete":
        raise UnsupportedOption("lexer", 'it has no "dynamic_complete"; a Parser with lexer="all" tries every length')
    if options.lexer == "dynamic" and options.lexer_callbacks:
        raise GrammarError("the dynamic lexer can have no lexer_callbacks")


def _settle_ambiguity(options: LarkOptions) -> None:
    _expect("ambiguity", options.ambiguity, ("auto", "resolve", "explicit", "forest"))
    if options.parser == "lalr" and options.ambiguity != "auto":
        raise ConfigurationError('only the parser "earley" has the option ambiguity')
    if options.ambiguity == "forest":
        raise UnsupportedOption("ambiguity", 'it has no "forest" of Lark\'s kind; Parser.parse gives its own')
    if options.parser == "earley" and options.ambiguity == "auto":
        options.ambiguity = "resolve"


def _expect(name: str, value: object, allowed: tuple[object, ...]) -> None:
    if value not in allowed:
        raise ConfigurationError(f"the {name} is one of {allowed}, not {value!r}")
