"""The exceptions. Each takes just its message and gets its attributes afterwards, as unpickling does it."""

from ._records import Diagnostic


class Error(Exception):
    """The base of Forkline's exceptions.

    Attributes:
        offset: The index of the first character at fault. Like the next two, it is `None` if there is no such place.
        line: Its line, from 1.
        column: Its column, in characters from 1.
    """

    offset: int | None = None
    line: int | None = None
    column: int | None = None


class GrammarError(Error, ValueError):
    """A grammar cannot be read, or does not suit the parser's options. Its place is that of the first fault.

    Attributes:
        diagnostics: Every fault that was found in the grammar's text.
    """

    diagnostics: tuple[Diagnostic, ...] = ()


class ParseError(Error, ValueError):
    """The input is not a sentence. Its place is that of the first token that no sentence can have there.

    Attributes:
        found: The token's text, or `"$end"` at the end of the input.
        expected: The names of exactly the terminals that could stand there, with `"$end"` if the input could end.
        word_index: The token's index, if the input was a list of words.
        report: The message as the command prints it, with the source line and a caret.
    """

    offset: int = 0
    line: int = 1
    column: int = 1
    found: str = ""
    expected: tuple[str, ...] = ()
    word_index: int | None = None
    report: str = ""


class AmbiguityError(Error):
    """One tree was asked for, and there are several. Its place is that of the first ambiguous stretch."""


class LoopError(Error):
    """A nonterminal derives itself at this place, so the forest has no finite count or no best derivation."""


class LimitError(Error):
    """The work needs more than a limit allows. The attributes are `None` for a bound that is built in.

    Attributes:
        limit: What is limited, such as `"memory"`.
        option: The argument of `Grammar` or `Parser` that raises the limit, if there is one.
        allowed: The limit's value.
        needed: How much had been asked for when the work stopped.
    """

    limit: str | None = None
    option: str | None = None
    allowed: int | None = None
    needed: int | None = None
