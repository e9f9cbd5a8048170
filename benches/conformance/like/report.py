"""Prints tallies, and differences as commands that show them again."""

import shlex
from collections import defaultdict

from like.tally import Difference, Tally

LONGEST_ANSWER = 600


def tally_line(part: str, tally: Tally, seconds: float) -> str:
    headings = defaultdict[str, list[str]](list)
    for (heading, outcome), number in tally.counts.most_common():
        if number:
            headings[heading].append(f"{number} {outcome}")
    sections = [f"{heading}: {', '.join(outcomes)}" for heading, outcomes in sorted(headings.items())]
    sections += [f"{what}: {some / max(of, 1):.0%}" for what, (some, of) in tally.shares.items()]
    grammars = len({fault.question.grammar for fault in tally.faults})
    head = f"{part}: {len(tally.faults)} faults in {grammars} grammars, {tally.compared} comparisons, {seconds:.0f} s"
    return " | ".join([head, *sections])


def smallest(differences: list[Difference], most: int) -> list[Difference]:
    """The smallest of each grammar and mode come first, so that one grammar cannot fill the list."""
    sizes = {grammar: len(grammar.text()) for grammar in {each.question.grammar for each in differences}}
    firsts: list[Difference] = []
    others: list[Difference] = []
    seen = set()
    for each in sorted(differences, key=lambda each: sizes[each.question.grammar] + len(each.text)):
        key = (each.question.grammar, each.question.mode)
        (others if key in seen else firsts).append(each)
        seen.add(key)
    return (firsts + others)[:most]


def describe(label: str, binary: str, difference: Difference) -> str:
    question, tool, forkline = difference.question, difference.tool, difference.forkline
    source = question.grammar.source
    grammar = "\n" + source if isinstance(source, str) else str(source)
    command = " ".join(map(shell_word, [binary, "parse", grammar, *question.options(), "--json", "--"]))
    # Long answers are shown from shortly before where they part.
    is_long = max(len(tool.detail), len(forkline.detail)) > LONGEST_ANSWER
    first = max(shared_length(tool.detail, forkline.detail) - 100, 0) if is_long else 0
    lines = [f"{label} {question.grammar.name}, like {question.mode}", f"{command} {quoted(difference.text)}"]
    for side, answer in (("the tool", tool), ("Forkline", forkline)):
        shown = "…" * bool(first) + answer.detail[first : first + LONGEST_ANSWER]
        lines.append(f"  {side} {answer.verdict.value}: {shown}".replace("\n", "\n    "))
    return "\n".join(lines) + "\n"


def shared_length(first: str, second: str) -> int:
    return next(
        (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second))
    )


def shell_word(text: str) -> str:
    """Yacc's many apostrophes are easier to read between double quotes."""
    return f'"{text}"' if "'" in text and not set(text) & set('"$`!\\') else shlex.quote(text)


def quoted(text: str) -> str:
    """For Bash, with line breaks and other control characters made visible."""
    if text.isprintable():
        return shlex.quote(text)
    escaped = (letter if letter.isprintable() and letter != "\\" else repr(letter)[1:-1] for letter in text)
    return "$'" + "".join(escaped).replace("'", r"\'") + "'"
