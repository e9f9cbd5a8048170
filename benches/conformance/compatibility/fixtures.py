"""The grammars and inputs of fixtures/, as subjects."""

import json
from collections.abc import Iterator
from pathlib import Path

import running
from compatibility.release import CORRECTED, CORRECTED_FILES, NEW_EXTENSIONS
from compatibility.subject import Subject, write

FIXTURES = running.GRAMMARS.parent

# No fixture needs `--indent`.
BLOCKS = r"""
start: _NL? line*
line: NAME+ _NL (_INDENT line+ _DEDENT)?
NAME: /[a-z]+/
_NL: /(\n *)+/
%declare _INDENT _DEDENT
%ignore " "
"""


def subjects(folder: Path) -> Iterator[Subject]:
    yield from _grammars(folder)
    yield from _cases(folder)
    blocks = Subject("indentation", write(folder / "blocks/grammar.lark", BLOCKS), folder / "blocks", ["--indent"])
    for text in ["a\n  b\n    c\nd\n", "a\n    b\n  c\n"]:
        blocks.add_short(text)
    yield blocks


def _grammars(folder: Path) -> Iterator[Subject]:
    for grammar in sorted(running.GRAMMARS.iterdir()):
        if grammar.stem.endswith("-terminals") or grammar.suffix in NEW_EXTENSIONS:
            continue
        subject = Subject("fixtures/grammars", grammar, folder / grammar.stem)
        terminals = grammar.with_name(f"{grammar.stem}-terminals.lark")
        subject.options = [f"--terminals={terminals}"] if terminals.exists() else []
        # A variant such as english-weighted shares the inputs of english.
        subject.short = sorted(map(str, FIXTURES.glob(f"inputs/{grammar.stem.partition('-')[0]}.*")))
        yield subject


def _cases(folder: Path) -> Iterator[Subject]:
    for file in sorted(FIXTURES.glob("cases/*.json")):
        if file.name in CORRECTED_FILES:
            continue
        for number, case in enumerate(json.loads(file.read_bytes())):
            if case["name"].startswith(CORRECTED) or case.get("command", ["", ""])[1].endswith(NEW_EXTENSIONS):
                continue
            home = folder / f"{file.stem}-{number}"
            if "command" in case:
                yield _command(case, home)
                continue
            grammar = write(home / f"grammar.{case.get('extension', 'cfg')}", case["grammar"])
            subject = Subject("fixtures/cases", grammar, home, _joined(case.get("args", [])))
            for entry in case.get("inputs", []):
                subject.add_short(entry["text"])
            yield subject


def _command(case: running.Json, home: Path) -> Subject:
    """The grammar and the input of a case that is a whole command. Its flags may be newer than the release."""
    files = {name: write(home / name, text) for name, text in case["files"].items()}
    subject = Subject("fixtures/cases", files[case["command"][1]], home)
    if "in" in files:
        subject.add_short(case["files"]["in"])
    return subject


def _joined(args: list[str]) -> list[str]:
    """Each flag with its value, as one string."""
    options: list[str] = []
    for arg in args:
        options.append(arg if arg.startswith("--") else f"{options.pop()}={arg}")
    return options
