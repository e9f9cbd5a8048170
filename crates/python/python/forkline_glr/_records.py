"""Results that are plain data. Offsets are indices of characters, and lines and columns count from 1."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ._native import Forest


@dataclass(frozen=True)
class Rule:
    """One alternative of a nonterminal.

    Attributes:
        number: What derivations and trees call it.
        lhs: The nonterminal's name.
        rhs: The names of its symbols. A repetition or an option is a helper nonterminal.
        alias: The name that its nodes have in trees, if that is not `lhs`.
        weight: Its weight or probability, if it has one.
    """

    number: int
    lhs: str
    rhs: tuple[str, ...]
    alias: str | None
    weight: float | None

    def __str__(self) -> str:
        return f"{self.lhs} → {' '.join(self.rhs) or 'ε'}"


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning about a grammar.

    Attributes:
        message: What is wrong.
        help: What to do about it, if that is known.
        file: The file at fault, if it has a name.
        offset: The place in that file, if there is one.
        line: The line of that place.
        column: Its column.
    """

    message: str
    help: str | None
    file: str | None
    offset: int | None
    line: int | None
    column: int | None

    def __str__(self) -> str:
        position = None if self.line is None else f"line {self.line}, column {self.column}"
        place = ", ".join(filter(None, [self.file, position]))
        return (f"{place}: " if place else "") + self.message + (f"; {self.help}" if self.help else "")


@dataclass(frozen=True)
class Loop:
    """Rules that can go round for ever over one stretch of the input.

    Attributes:
        nonterminals: The names of those that derive themselves.
        rules: The numbers of the rules that lead round.
        start: Where the stretch starts.
        end: Where it ends.
    """

    nonterminals: tuple[str, ...]
    rules: tuple[int, ...]
    start: int
    end: int


@dataclass(frozen=True)
class Ignored:
    """One match of ignored text, such as a comment or a run of blanks.

    Attributes:
        name: The terminal that matched it, if there is one.
        text: The text.
        start: Where it starts.
        end: Where it ends.
    """

    name: str | None
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Completion:
    """What may follow a prefix.

    Attributes:
        expected: The names of the terminals that may come next, with `"$end"` if the input may end here.
            Where there is a partial token, those that it can grow into.
        is_complete: Whether the prefix is a sentence as it stands.
        partial: The end of the prefix, if that is only the start of a token.
    """

    expected: tuple[str, ...]
    is_complete: bool
    partial: str | None


@dataclass(frozen=True)
class Repair:
    """One change to the input.

    Attributes:
        kind: `"insert"` or `"delete"`.
        text: The name of the terminal that is inserted, or the text that is deleted.
        start: Where the change starts.
        end: Where it ends, which for an insertion is where it starts.
    """

    kind: Literal["insert", "delete"]
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Mistake:
    """A place where the input was rejected, and what was done to go on. `str()` gives its report.

    Attributes:
        offset: Where the rejected token starts.
        line: Its line.
        column: Its column.
        found: Its text, or `"$end"` at the end of the input.
        expected: The names of the terminals that could stand there.
        repairs: The changes, from left to right. They can lie some tokens earlier.
        report: The message as the command prints it, with the source line and a caret.
    """

    offset: int
    line: int
    column: int
    found: str
    expected: tuple[str, ...]
    repairs: tuple[Repair, ...]
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report


class Recovery(NamedTuple):
    """The outcome of `Parser.recover`.

    Attributes:
        forest: Every reading of the repaired input. An inserted token has no text.
        mistakes: The mistakes in order. There are none if the input was valid.
    """

    forest: Forest
    mistakes: tuple[Mistake, ...]
