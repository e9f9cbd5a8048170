#!/usr/bin/env python3
"""Compares random regex terminals with Python's `re`: both must match the same texts."""

import random
import re
import subprocess
import tempfile
import warnings
from pathlib import Path

import running

WRITTEN_PIECES = r"""
    a a b b A é 1 - _ . . | | ( ( ) ) ) (?: (?i: (?s: (?= (?! (?<= (?<! (?> * + ? *? +? ?? ++ {2} {,2} {1,} { }
    [ab] [^a] [a-] []a] [^\W\d] [\s\d] [a&&b] [[] \w \W \d \s \S \b \A \Z ^ $ \1 \n \x61 \141 \- \< \. # ~
"""
PIECES = [*WRITTEN_PIECES.split(), " "]
LETTERS = "aaabbAé1-_ \n{"


def faults_of(binary: str, grammar: Path, regex: str, flags: str, texts: list[str]) -> list[str] | None:
    """None for a regex that Lark would refuse: a malformed one, or one that can match the empty text."""
    grammar.write_text(f"start: T\nT: /{regex}/{flags}\n", encoding="utf-8")
    whole = f"(?{flags}){regex}" if flags else regex
    try:
        compiled = re.compile(whole)
        if re._parser.parse(whole).getwidth()[0] == 0:  # type: ignore[attr-defined]  # No public API has it.
            return None
    except re.error:
        return None
    # Few random texts match, so those where a match starts go first, whole and cut to the match.
    hits = [match for match in map(compiled.match, texts) if match][:10]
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
    texts = ["".join(dice.choices(LETTERS, k=dice.randint(1, 5))) for _ in range(5000)]
    with tempfile.TemporaryDirectory() as folder:
        while compared < args.cases:
            regex = "".join(dice.choices(PIECES, k=dice.randint(1, 8)))
            flags = dice.choice(["", "", "i", "s", "m", "x"])
            found = faults_of(args.binary, Path(folder, "regex.lark"), regex, flags, texts)
            compared += found is not None
            faults += found or []
    print(f"{compared} regexes compared")
    running.finish(faults)
