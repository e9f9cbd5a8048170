"""All that a user can see of a result or of an error, as lines that can be compared."""

from collections.abc import Callable

from like.library import lark
from like.time_limit import OutOfTime, time_limit

PLACES = ("start_pos", "end_pos", "line", "column", "end_line", "end_column")
OF_ERRORS = ("line", "column", "pos_in_stream", "token", "expected", "allowed", "accepts", "token_history")
# Shared subtrees can make a small tree endless to spell out.
MOST_LINES = 200_000
FAILS, HANGS = "fails with", "does not end in time"


def answer(call: Callable[[], object], seconds: float) -> list[str]:
    try:
        with time_limit(seconds):
            try:
                return lines(call())
            except lark.LarkError as error:
                return lines(error)
    except OutOfTime:
        return [HANGS]
    except Exception as error:
        return [f"{FAILS} {error!r}"]


def has_failed(found: list[str]) -> bool:
    return found[0].startswith((FAILS, HANGS))


def lines(value: object) -> list[str]:
    found: list[str] = []
    pending = [value]
    while pending and len(found) < MOST_LINES:
        match value := pending.pop():
            case lark.Tree():
                found.append(f"tree {value.data} of {len(value.children)} {sorted(vars(value.meta).items())}")
                pending += reversed(value.children)
            case lark.Token():
                found.append(f"token {value.type} {value.value!r} {[getattr(value, name) for name in PLACES]}")
            case lark.UnexpectedInput():
                found.append(type(value).__name__)
                details = {name: getattr(value, name, None) for name in OF_ERRORS}
                if isinstance(value, lark.UnexpectedEOF):
                    # An imported terminal's name can be a token of the grammar.
                    details["expected"] = list(map(str, value.expected))
                pending += reversed(details.items())
            case list() | tuple():
                found.append(f"list of {len(value)}")
                pending += reversed(value)
            case _:
                found.append(repr(sorted(map(str, value)) if isinstance(value, set) else value))
    return found


def first_difference(theirs: list[str], ours: list[str]) -> str:
    place = next(n for n, pair in enumerate(zip([*theirs, ""], [*ours, ""], strict=False)) if pair[0] != pair[1])
    shown = slice(max(place - 1, 0), place + 3)
    return f"  Lark:     {theirs[0]} … {theirs[shown]}\n  Forkline: {ours[0]} … {ours[shown]}"
