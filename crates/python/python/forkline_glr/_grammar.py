"""`Grammar`."""

import os
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from ._errors import GrammarError
from ._files import StrPath, read_text
from ._native import NativeGrammar
from ._records import Diagnostic, Rule

Notation = Literal["textbook", "compact", "lark", "antlr", "yacc", "abnf", "ebnf"]


class Grammar:
    """A context-free grammar, read from text in any notation. It never changes, and can be pickled.

    Args:
        text: The grammar, such as `"S -> aSa | bSb | ε"`.
        notation: By default the extension of `path` decides, or else the text. `"textbook"` covers NLTK's
            CFG and PCFG texts, and in `"compact"` each character is a symbol.
        start: Another start symbol.
        augmented: Whether the first rule is the added `S' → S`, and keeps its number.
        terminals: Definitions of the grammar's terminals, in Lark's notation or as an ANTLR lexer. A `str`
            is their text, and a `pathlib.Path` their file.
        skip_blanks: Whether blanks between the tokens of an EBNF grammar's input are skipped.
        token_rules: Just these rules of an EBNF grammar are tokens. It implies `skip_blanks`.
        ignore_code: Whether to read an ANTLR grammar in spite of its code.
        path: Where the text came from. Imports are looked for beside it.
        import_paths: More folders to look for imports in.
        encoding: The encoding of files without a byte-order mark.
        loader: Gives the text of an imported file in place of the disk, or raises `FileNotFoundError`.
        max_grammar_size: The most symbols in all rules, with repetitions and templates spelt out.
        max_repetition: The largest count in a repetition such as `x~3..500`.

    Raises:
        GrammarError: The text is no valid grammar.
        LimitError: It is too large or too deeply nested.
    """

    def __init__(
        self,
        text: str,
        *,
        notation: Notation | None = None,
        start: str | None = None,
        augmented: bool = False,
        terminals: str | os.PathLike[str] | None = None,
        skip_blanks: bool = False,
        token_rules: Sequence[str] = (),
        ignore_code: bool = False,
        path: StrPath | None = None,
        import_paths: Sequence[StrPath] = (),
        encoding: str | None = None,
        loader: Callable[[Path], str] | None = None,
        max_grammar_size: int | None = None,
        max_repetition: int | None = None,
    ) -> None:
        if not isinstance(text, str):
            raise TypeError(f"a grammar must be a str, not {type(text).__name__}; Grammar.from_file reads a file")
        _refuse_surrogates(text)
        # A str is a sequence too, of folders with one letter each.
        if isinstance(import_paths, str | os.PathLike):
            raise TypeError(f"import_paths must be a list of paths, not {type(import_paths).__name__}")
        folders = list(import_paths)
        if isinstance(terminals, os.PathLike):
            if Path(terminals).suffix == ".g4":
                # The files that a lexer imports lie beside it.
                folders.append(Path(terminals).parent)
            terminals = read_text(terminals, encoding)
        # `open` leaves a byte-order mark in the text of a UTF-8 file.
        self._text = text.removeprefix("\ufeff")
        self._options: dict[str, object] = {
            "notation": notation,
            "start": start,
            "augmented": augmented,
            "terminals": terminals,
            "skip_blanks": skip_blanks,
            "token_rules": token_rules if isinstance(token_rules, str) else list(token_rules),
            "ignore_code": ignore_code,
            "path": None if path is None else os.fspath(path),
            "import_paths": [os.fspath(folder) for folder in folders],
            "max_grammar_size": max_grammar_size,
            "max_repetition": max_repetition,
        }
        # A pickle holds the imported files, so that it needs neither the disk nor the loader.
        self._imports: dict[str, str] = {}

        def load(file: Path) -> str:
            self._imports[str(file)] = read_text(file, encoding) if loader is None else loader(file)
            return self._imports[str(file)]

        self._native = NativeGrammar(self._text, self._options, load)

    @classmethod
    def from_file(cls, path: StrPath, *, encoding: str | None = None, **options: Any) -> "Grammar":
        """Reads a grammar file, with the options of `Grammar`.

        A byte-order mark decides the encoding, or else `encoding`. Without either, the file is read as UTF-8.
        If it is not UTF-8, it is read as Windows-1252, with a `UnicodeWarning`.

        Raises:
            OSError: The file cannot be read. If it is missing, this is a `FileNotFoundError`.
        """
        return cls(read_text(path, encoding), path=path, encoding=encoding, **options)

    @property
    def notation(self) -> Notation:
        """The notation that it was read in."""
        return self._native.notation()

    @property
    def start(self) -> str:
        """The name of the start symbol."""
        return self._native.start()

    @cached_property
    def terminals(self) -> tuple[str, ...]:
        """The names of the terminals, but for the ignored ones. A literal is named by its text."""
        return tuple(self._native.terminals())

    @cached_property
    def nonterminals(self) -> tuple[str, ...]:
        """The names of the written nonterminals."""
        return tuple(self._native.nonterminals())

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules by number: the added `S' → S`, the written ones, and then helpers for repetitions and options."""
        return tuple(self._native.rules())

    @cached_property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What is legal but probably not meant, such as a rule that cannot be reached."""
        return self._native.warnings()

    def __repr__(self) -> str:
        return f"<Grammar of {self.start} in {self.notation} notation>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, object]) -> None:
        def load(file: Path) -> str:
            if str(file) not in self._imports:
                raise FileNotFoundError(file)
            return self._imports[str(file)]

        vars(self).update(state)
        self._native = NativeGrammar(self._text, self._options, load)


def _refuse_surrogates(text: str) -> None:
    if found := re.search("[\ud800-\udfff]", text):
        lines = re.split("\r\n?|\n", text[: found.start()])
        message = f"U+{ord(found[0]):X} is a lone surrogate, and no character"
        fault = Diagnostic(message, None, None, found.start(), len(lines), len(lines[-1]) + 1)
        error = GrammarError(str(fault))
        error.offset, error.line, error.column, error.diagnostics = fault.offset, fault.line, fault.column, (fault,)
        raise error
