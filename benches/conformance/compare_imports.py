#!/usr/bin/env python3
"""Compares the built-in `python` and `lark` terminals with Lark's own: both must match the same texts."""

import importlib
import random
import re
import sys
import tempfile
from pathlib import Path

import packages
import running

DIGITS = [*"0001179__..eE+-jJ", "0x", "0X", "0b", "0B", "0o", "0O", "a", "F", "٣"]
QUOTES = [*"\"\"''\\\\\\a \nrRbufi", '"""', "'''"]
SLASHES = [*"///\\\\aimlx\n"]
LINES = [*"\n\n\r \t\f#|a\u2028", "//", "/"]
WORDS = [*"!?_azAZ09é²٣*+/ ", "async", "await"]


def terminals_of(library: Path, file: str) -> dict[str, re.Pattern[str]]:
    """The regex that Lark makes of each terminal that a grammar can import from one of its files."""
    lark = importlib.import_module("lark")
    text = (library / "lark/grammars" / f"{file}.lark").read_text()
    regexes = {}
    for name in re.findall(r"(?m)(?:^|^%import.*[ .])(_?[A-Z][A-Z_]*)(?=[.:]|$)", text):
        (terminal,) = lark.Lark(f"start: T\n%import {file}.{name} -> T", parser="lalr").terminals
        regexes[name] = re.compile(terminal.pattern.to_regexp())
    return regexes


def faults_of(binary: str, grammar: Path, name: str, regex: re.Pattern[str], texts: list[str], most: int) -> list[str]:
    grammar.write_text(f"start: T\n%import {name} -> T\n")
    # Few random texts match, so those where a match starts go first: whole, cut to the match, and cut within it.
    hits = [match for match in map(regex.match, texts) if match][:most]
    near = [text for match in hits for text in (match.string, match.group(), match.group()[:-1], match.group()[1:])]
    texts = list(dict.fromkeys(near + texts[:most]))
    answers = running.parse(binary, grammar, texts, "--count")
    wanted = [(match := regex.match(text)) is not None and match.end() == len(text) for text in texts]
    print(f"{name}: {len(texts)} texts, of which {sum(wanted)} match")
    return [
        f"{name} on {text!r}: Lark says {matches}"
        for text, matches, answer in zip(texts, wanted, answers, strict=True)
        if answer["accepted"] != matches
    ][:3]


if __name__ == "__main__":
    command = running.arguments(__doc__)
    command.add_argument("--cases", type=int, default=1000)
    command.add_argument("--seed", type=int, default=1)
    args = command.parse_args()
    library = packages.pypi("lark", "1.3.1")
    sys.path.insert(0, str(library))
    dice, faults = random.Random(args.seed), []
    alphabets = dice.choices([DIGITS, QUOTES, SLASHES, LINES, WORDS], k=400 * args.cases)
    texts = list(dict.fromkeys("".join(dice.choices(pieces, k=dice.randint(1, 9))) for pieces in alphabets))
    with tempfile.TemporaryDirectory() as folder:
        for file in ("python", "lark"):
            for name, regex in terminals_of(library, file).items():
                faults += faults_of(args.binary, Path(folder, "main.lark"), f"{file}.{name}", regex, texts, args.cases)
    running.finish(faults)
