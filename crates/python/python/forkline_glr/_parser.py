"""`Parser`."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from ._grammar import Grammar
from ._native import Forest, NativeParser
from ._records import Completion, Recovery, Rule

Input = str | Iterable[str | tuple[str, str]]


class Parser:
    """A grammar's table and scanner, ready for any number of inputs on any number of threads.

    An input is a text, or a list of words. A word is a terminal's name or literal text, or else a tuple of a
    terminal's name and any text. A parser can be pickled, and builds its table again when it is unpickled.

    Args:
        grammar: What to parse by.
        like: Gives the one answer of this tool, in place of every reading.
        kind: The kind of LR table. Without precedence, all give the same answers.
        lexer: How a text is cut into tokens. The default goes by the grammar's notation.
        precedence: Whether the grammar's precedence declarations settle conflicts.
        indent: Whether indentation becomes `_INDENT` and `_DEDENT` tokens.
        driver: `"lr"` refuses a table with conflicts, and `"reference"` is a slow textbook GLR.
        fast_path: Whether GLR runs as plain LR while nothing forks. It changes only the speed.
        max_memory: The most bytes for the table, and for each parse's stack graph and forest.
        max_input_size: The most bytes of UTF-8 in one input.
        max_scanner_size: The most bytes for the scanner's automata.
        max_backtracking: The most steps for one match of a terminal with look-around or back-references.
        max_lr1_states: The most states of an `"lr1"` table.
        max_expansion: The most steps, beyond eight times a forest's size, to spell out one tree, count or loop.

    Raises:
        GrammarError: The grammar does not suit the options.
        LimitError: The table or the scanner is too large.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        like: Literal["lark", "lark-lalr", "antlr", "bison"] | None = None,
        kind: Literal["lr0", "slr", "lalr", "lr1"] = "lalr",
        lexer: Literal["longest", "each", "all", "words"] | None = None,
        precedence: bool = True,
        indent: bool = False,
        driver: Literal["glr", "lr", "reference"] = "glr",
        fast_path: bool = True,
        max_memory: int | None = None,
        max_input_size: int | None = None,
        max_scanner_size: int | None = None,
        max_backtracking: int | None = None,
        max_lr1_states: int | None = None,
        max_expansion: int | None = None,
    ) -> None:
        if not isinstance(grammar, Grammar):
            raise TypeError(f"a parser needs a Grammar, not {type(grammar).__name__}; Grammar(text) reads one")
        self._grammar = grammar
        self._options: dict[str, object] = {
            "like": like,
            "kind": kind,
            "lexer": lexer,
            "precedence": precedence,
            "indent": indent,
            "driver": driver,
            "fast_path": fast_path,
            "max_memory": max_memory,
            "max_input_size": max_input_size,
            "max_scanner_size": max_scanner_size,
            "max_backtracking": max_backtracking,
            "max_lr1_states": max_lr1_states,
            "max_expansion": max_expansion,
        }
        self._native = NativeParser(grammar._native, self._options)

    @property
    def grammar(self) -> Grammar:
        """The grammar that it was built from."""
        return self._grammar

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules that its derivations and trees refer to. They differ from the grammar's only under `like`."""
        return tuple(self._native.rules())

    def parse(self, text: Input) -> Forest:
        """Every reading of a text or a list of words.

        Raises:
            ParseError: It is not a sentence of the grammar.
        """
        return self._native.parse(text)

    def recognize(self, text: Input) -> bool:
        """Whether a text or a list of words is a sentence. This builds no forest."""
        return self._native.recognize(text)

    def recover(self, text: str) -> Recovery:
        """Parses a text, and repairs it wherever it is rejected.

        Raises:
            ParseError: No repair was found, which only precedence or Yacc's `error` can cause.
        """
        return self._native.recover(text)

    def complete(self, prefix: Input) -> Completion:
        """What may follow the start of a text or of a list of words.

        Raises:
            ParseError: No sentence starts with it.
        """
        return self._native.complete(prefix)

    def __repr__(self) -> str:
        like = self._options["like"]
        return f"<Parser of {self._grammar.start}{f' like {like}' if like else ''}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._native = NativeParser(self._grammar._native, self._options)
