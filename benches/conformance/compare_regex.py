#!/usr/bin/env python3
"""Compares random regex terminals with Python's `re`: both must match the same texts."""

import random
import re
import signal
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import NoReturn

import running

WRITTEN_PIECES = r"""
    a a b b A é 1 - _ . . | | ( ( ) ) ) (?: (?i: (?s: (?= (?! (?<= (?<! (?> * + ? *? +? ?? ++ {2} {,2} {1,} { }
    [ab] [^a] [a-] []a] [^\W\d] [\s\d] [a&&b] [[] \w \W \d \s \S \b \B \A \Z ^ $ \1 \n \x61 \141 \- \< \. # ~
"""
PIECES = [*WRITTEN_PIECES.split(), " "]
LETTERS = "aaabbAé1-_ \n{"
# Regex libraries disagree on whether these are word characters: a superscript, an accent, a tie, a circled letter.
DISPUTED = "²\u0301‿Ⓐ"
COUNTS = ["*", "*", "+", "?", "{2}", "{,2}", "{1,3}", "{2,}"]


def any_pieces(dice: random.Random) -> str:
    return "".join(dice.choices(PIECES, k=dice.randint(1, 8)))


def word_boundaries(dice: random.Random) -> str:
    pieces = [r"\b", r"\b", r"\B", r"\w", r"\w+", r"\W", r"\W*", ".", ".+?", ".*", "a", "|", "(?!-)", r"(?=.\b)"]
    return "".join(dice.choices(pieces, k=dice.randint(2, 5)))


def empty_loops(dice: random.Random) -> str:
    """A loop whose body can often match nothing, between parts that read."""
    atoms = ["a", "a", "b", "1", "[ab]", ".", *dice.choice([[], [], [r"\b", r"\B", r"\Z", "(?=a)", "(?!b)"]])]

    def count() -> str:
        return dice.choice(COUNTS) + dice.choice(["", "", "?"])

    def part(depth: int) -> str:
        if depth and dice.random() < 0.25:
            return group(depth - 1) + dice.choice(["", count()])
        return dice.choice(atoms) + dice.choice(["", count()])

    def group(depth: int) -> str:
        branches = ("".join(part(depth) for _ in range(dice.randint(0, 2))) for _ in range(dice.randint(1, 3)))
        return f"(?:{'|'.join(branches)})"

    return "." + group(1) + count() + dice.choice(["", "", "a", "b", "1", "[ab]", r"\b"])


# Each way to make a regex, with the letters of the texts to try it on.
FAMILIES = [(any_pieces, LETTERS + DISPUTED), (word_boundaries, "aaé1- " + DISPUTED), (empty_loops, "aaabb1-")]


def give_up(*_: object) -> NoReturn:
    raise TimeoutError


def matches_among(compiled: re.Pattern[str], texts: list[str]) -> list[re.Match[str]] | None:
    """None after a second of work: nested loops can take Python hours on a few letters."""
    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1)
    try:
        return [match for match in map(compiled.match, texts) if match]
    except TimeoutError:
        return None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def faults_of(binary: str, grammar: Path, regex: str, flags: str, texts: list[str]) -> list[str] | None:
    """None for a regex that Lark cannot use: it is malformed, can match the empty text, or is too slow."""
    grammar.write_text(f"start: T\nT: /{regex}/{flags}\n", encoding="utf-8")
    whole = f"(?{flags}){regex}" if flags else regex
    try:
        compiled = re.compile(whole)
        if re._parser.parse(whole).getwidth()[0] == 0:  # No public API has it.
            return None
    except re.error:
        return None
    if (hits := matches_among(compiled, texts)) is None:
        return None
    # Few random texts match, so those where a match starts go first, whole and cut to the match.
    hits = hits[:30]
    texts = [match.string for match in hits] + [match.group() for match in hits] + texts[:10]
    matches = [(match := compiled.match(text)) is not None and match.end() == len(text) for text in texts]
    if subprocess.run([binary, "check", grammar], capture_output=True).returncode:
        return [f"/{regex}/{flags} is refused"]
    answers = running.parse(binary, grammar, texts, "--count")
    return [
        f"/{regex}/{flags} on {text!r}: Python says {wanted}"
        for text, wanted, answer in zip(texts, matches, answers, strict=True)
        if answer["accepted"] != wanted
    ][:1]


if __name__ == "__main__":
    command = running.arguments(__doc__)
    command.add_argument("--cases", type=int, default=1000)
    command.add_argument("--seed", type=int, default=1)
    args = command.parse_args()
    warnings.simplefilter("ignore", FutureWarning)
    dice, compared, faults = random.Random(args.seed), 0, []
    samples = [["".join(dice.choices(letters, k=dice.randint(1, 6))) for _ in range(5000)] for _, letters in FAMILIES]
    with tempfile.TemporaryDirectory() as folder:
        while compared < args.cases:
            family = compared % len(FAMILIES)
            regex, texts = FAMILIES[family][0](dice), samples[family]
            flags = dice.choice(["", "", "i", "s", "m", "x"])
            found = faults_of(args.binary, Path(folder, "regex.lark"), regex, flags, texts)
            compared += found is not None
            faults += found or []
    print(f"{compared} regexes compared")
    running.finish(faults)
