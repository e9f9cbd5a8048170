"""The class that stands in for `lark.Lark`."""

import copy
import pickle
import re
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from importlib import import_module
from typing import IO, Any, TypeVar, cast

import lark
from lark import ParseTree, Token, UnexpectedInput
from lark.common import LexerConf
from lark.exceptions import ConfigurationError
from lark.grammar import Rule
from lark.lexer import TerminalDef
from lark.load_grammar import Grammar, load_grammar
from lark.parsers.lalr_interactive_parser import InteractiveParser

from forkline_glr._native import LarkParser
from forkline_glr.lark._earley import Earley
from forkline_glr.lark._imports import Imports
from forkline_glr.lark._lalr import Lalr
from forkline_glr.lark._lexing import Text
from forkline_glr.lark._options import UnsupportedOption, settled
from forkline_glr.lark._setup import Setup

_T = TypeVar("_T", bound="Lark")
# The first thing in what `save` writes. Every later version reads every earlier format.
_FORMAT = "forkline-glr Lark 1"


class Lark(lark.Lark):
    """Takes the arguments of `lark.Lark` and gives its results, but parses with Forkline.

    An option that it cannot honour raises `UnsupportedOption`. `Lark.open` and `Lark.open_from_package` are Lark's.
    """

    # Its own names have two underscores, so that those of a subclass cannot hide them.

    def __init__(self, grammar: str | IO[str], **options: Any) -> None:
        self.__start_up(grammar, options, {})

    def __start_up(self, grammar: Any, options: dict[str, Any], files: dict[Any, Any]) -> None:
        self.options, self.__given = settled(options), options
        self.source_path = self.options.source_path or getattr(grammar, "name", "<string>")
        text = grammar.read() if hasattr(grammar, "read") else grammar
        if isinstance(text, Grammar):
            raise UnsupportedOption("grammar", "it reads a grammar's text, and not Lark's Grammar object")
        if not isinstance(text, str):
            raise TypeError(f"a grammar is a str or a file of text, not {type(text).__name__}")
        self.source_grammar = text
        self.__imports = Imports(self.source_path, self.options.import_paths or [])
        self.__imports.found.update(files)
        self.__setup = Setup(text, self.__imports, self.options)
        self.__native = LarkParser(self.__setup)
        self.__starts = self.__setup.starts
        lexer: Any = self.options.lexer
        own_lexer = None if isinstance(lexer, str) else lexer(self.lexer_conf)
        kind = Lalr if self.options.parser == "lalr" else Earley
        self.__parser = kind(self.__native, self.options, self.__setup.unnamed, own_lexer)
        # Each lookup and call counts in the parse of a short line.
        self.__parse: Callable[[Any, str], ParseTree] = self.__parser.parse
        self.__only_start = self.__starts[0] if len(self.__starts) == 1 else None

    def parse(
        self, text: Any, start: str | None = None, on_error: Callable[[UnexpectedInput], bool] | None = None
    ) -> ParseTree:
        """The tree of a text, or what the transformer makes of it.

        `start` is needed if there are several. With LALR, the parse goes on after an error for which `on_error`
        returns true. It raises `UnexpectedCharacters`, `UnexpectedToken` or `UnexpectedEOF`.
        """
        if on_error is None:
            return self.__parse(text, (start is None and self.__only_start) or self.__start(start))
        if not isinstance(self.__parser, Lalr):
            raise NotImplementedError('on_error needs parser="lalr"')
        return cast(ParseTree, self.__parser.parse_past_errors(text, self.__start(start), on_error))

    def parse_interactive(self, text: Any = None, start: str | None = None) -> InteractiveParser:
        """An LALR parse that is fed one token at a time."""
        if not isinstance(self.__parser, Lalr):
            raise ConfigurationError('parse_interactive needs parser="lalr"')
        return self.__parser.interactive(text, self.__start(start))

    def lex(self, text: Any, dont_ignore: bool = False) -> Iterator[Token]:
        """The tokens of the basic lexer and the postlexer. With `dont_ignore`, ignored text makes tokens too."""
        scanned = Text(self.__basic_lexer, self.__setup.unnamed, text)
        scanner = scanned.scanner()
        scanner.keeps_ignored = dont_ignore
        tokens = scanned.tokens(scanner)
        return self.options.postlex.process(tokens) if self.options.postlex else tokens

    def __start(self, start: str | None) -> str:
        start = self.__only_start if start is None else start
        if start is None or start not in self.__starts:
            raise ConfigurationError(f"start must be one of {self.__starts}, not {start!r}")
        return start

    @cached_property
    def __basic_lexer(self) -> LarkParser:
        if self.__setup.has_basic_lexer:
            return self.__native
        setup = copy.copy(self.__setup)
        setup.has_basic_lexer = True
        return LarkParser(setup)

    def save(self, f: IO[bytes], exclude_options: Collection[str] = ()) -> None:
        """Writes the grammar, the files that it imports and the options, for `load`."""
        pickle.dump(self.__saved(exclude_options), f)

    @classmethod
    def load(cls: type[_T], f: IO[bytes]) -> _T:
        """Reads what `save` has written. That is a pickle, so it must be a file that you trust."""
        parser = cls.__new__(cls)
        parser.__setstate__(pickle.load(f))
        return parser

    def __saved(self, excluded: Collection[str]) -> dict[str, Any]:
        options = {name: value for name, value in self.__given.items() if name not in excluded}
        options["source_path"] = self.source_path
        return {"format": _FORMAT, "grammar": self.source_grammar, "options": options, "files": self.__imports.found}

    def __getstate__(self) -> dict[str, Any]:
        return self.__saved(())

    def __setstate__(self, saved: Any) -> None:
        if not isinstance(saved, dict) or saved.get("format") != _FORMAT:
            raise ConfigurationError("this was not saved by forkline_glr's Lark; build the parser from its grammar")
        self.__start_up(saved["grammar"], saved["options"], saved["files"])

    # Lark's descriptions of the grammar, for tools such as its Reconstructor. No parse needs them, so Lark reads the
    # grammar only when one is asked for.

    @cached_property
    def grammar(self) -> Grammar:  # type: ignore[override]
        """Lark's own form of the grammar."""
        paths, keeps_all_tokens = self.options.import_paths, self.options.keep_all_tokens
        grammar: Grammar = load_grammar(self.source_grammar, self.source_path, paths, keeps_all_tokens)[0]
        return grammar

    @cached_property
    def __compiled(self) -> tuple[list[TerminalDef], list[Rule], list[str]]:
        terminals, rules, ignored = self.grammar.compile(self.__starts, set(self.__setup.always_tried))
        for terminal in terminals:
            terminal.priority *= {"normal": 1, "invert": -1}.get(self.options.priority or "", 0)
        return terminals, rules, ignored

    @property
    def terminals(self) -> list[TerminalDef]:  # type: ignore[override]
        """Lark's definitions of the terminals."""
        return self.__compiled[0]

    @property
    def rules(self) -> list[Rule]:  # type: ignore[override]
        """Lark's plain rules."""
        return self.__compiled[1]

    @property
    def ignore_tokens(self) -> list[str]:  # type: ignore[override]
        """The names of the ignored terminals."""
        return self.__compiled[2]

    @cached_property
    def lexer_conf(self) -> LexerConf:  # type: ignore[override]
        """What a lexer of your own is made from."""
        options = self.options
        module = import_module("regex") if options.regex else re
        callbacks, flags = options.lexer_callbacks, options.g_regex_flags
        return LexerConf(self.terminals, module, self.ignore_tokens, options.postlex, callbacks, flags)

    def get_terminal(self, name: str) -> TerminalDef:
        """Lark's definition of a terminal."""
        terminal: TerminalDef = self.lexer_conf.terminals_by_name[name]
        return terminal
