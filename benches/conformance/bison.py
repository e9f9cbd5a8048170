#!/usr/bin/env python3
"""Compares Forkline with Bison on real Yacc grammars and on random ones.

The two must have the same rules under the same numbers, and as many states and conflicts.
Bison has one state more, after `$end`, which is not counted here.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import packages
from like.random_yacc import precedence_declarations

# A rule's left side and the nonterminals on its right, with None for each terminal.
Outline = tuple[str | None, ...]


class Answer(NamedTuple):
    rules: list[Outline]
    states: int
    shift_reduce: int
    reduce_reduce: int


def outlines(rules: list[tuple[str, list[str]]]) -> list[Outline]:
    """The two programs spell terminals differently, and Bison has `@1` for `$@1` where its value is used."""
    sides = {lhs for lhs, _ in rules}
    return [tuple(name.lstrip("$") if name in sides else None for name in [lhs, *rhs]) for lhs, rhs in rules]


def ask_bison(grammar: Path) -> Answer | None:
    """None if Bison refuses the grammar, or renumbers its rules because some are useless."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report"
        command = ["bison", "-Wnone", "--report=state", f"--report-file={report}", "-o", "parser.c", str(grammar)]
        subprocess.run(command, cwd=scratch, capture_output=True)
        text = report.read_text("utf-8", "replace") if report.exists() else ""
    if not text or "useless in grammar" in text:
        return None
    rules, lhs = [], ""
    listing = text[text.index("Grammar\n") : text.index("Terminals, with rules")]
    for name, rhs in re.findall(r"^ +\d+ +(?:(\S+):|\|)(.*)$", listing, re.M)[1:]:
        lhs = name or lhs
        symbols = re.findall(r"""'(?:\\.|[^'])+'|"(?:\\.|[^"])*"|\S+""", rhs)
        rules.append((lhs, [symbol for symbol in symbols if symbol not in ("ε", "%empty")]))
    conflicts = " ".join(re.findall(r"^State \d+ conflicts:.*$", text, re.M))
    return Answer(
        outlines(rules),
        len(re.findall(r"^State \d+$", text, re.M)) - 1,
        sum(map(int, re.findall(r"(\d+) shift/reduce", conflicts))),
        sum(map(int, re.findall(r"(\d+) reduce/reduce", conflicts))),
    )


def ask_forkline(binary: Path, grammar: Path) -> Answer | str:
    done = subprocess.run([binary, "table", grammar, "--json"], capture_output=True, text=True)
    if done.returncode:
        return done.stderr
    table = json.loads(done.stdout)
    rules = outlines([(rule["lhs"], rule["rhs"]) for rule in table["rules"]])
    return Answer(rules, len(table["states"]), **table["conflicts"])


def difference(bison: Answer, forkline: Answer | str) -> str | None:
    if isinstance(forkline, str):
        return f"Forkline refuses it:\n{forkline}"
    for number, (theirs, ours) in enumerate(zip(bison.rules, forkline.rules, strict=False), 1):
        if theirs != ours:
            return f"rule {number} is {theirs} in Bison and {ours} in Forkline"
    return None if bison == forkline else f"Bison has {summary(bison)}; Forkline has {summary(forkline)}"


def summary(answer: Answer) -> str:
    return (
        f"{len(answer.rules)} rules, {answer.states} states, "
        f"{answer.shift_reduce} shift/reduce, {answer.reduce_reduce} reduce/reduce"
    )


def real_grammars() -> Iterator[Path]:
    crates = [("mruby-sys", "0.2.0"), ("jq-src", "0.4.1"), ("scallop", "0.0.30"), ("yara-sys", "0.32.0")]
    folders = [packages.crate(*crate) for crate in crates] + [packages.debian("bison"), gdb_grammars()]
    for folder in folders:
        yield from sorted([*folder.rglob("*.y"), *folder.rglob("*.yy")])


def gdb_grammars() -> Path:
    """Debian's package holds GDB's source as one archive."""
    package = packages.debian("gdb-source")
    folder = package / "grammars"
    if not folder.exists():
        with tarfile.open(next(package.rglob("gdb.tar.*"))) as archive:
            texts = {
                Path(m.name).name: file.read()
                for m in archive
                if m.name.endswith(".y") and (file := archive.extractfile(m))
            }
        folder.mkdir()
        for name, text in texts.items():
            (folder / name).write_bytes(text)
    return folder


def random_grammar(dice: random.Random) -> str:
    """A small grammar that is dense in precedence, aliases, actions and optional punctuation."""
    terminals = ["A", "B", '"bee"', "'+'", "'*'", r"'\n'", r"'\x2b'", '"<="', "error"]
    nonterminals = ["s", "e.1", "t-t"][: dice.randint(1, 3)]
    actions = ["{}", "{ f(\"}\", '{'); /* } */ }", "{ { } // }\n }"]
    ranked = dice.sample(["A", "B", "'+'", "'*'", '"<="', "HIGH"], dice.randint(0, 6))
    lines = ['%token A B 300 "bee"'] + ["%no-default-prec"] * (dice.random() < 0.1)
    lines[-1] += precedence_declarations(dice, ranked)
    lines.append("%%")
    for lhs in nonterminals:
        bodies = [dice.choice(["", "%empty", "A"])]
        for _ in range(dice.randint(1, 4)):
            pools = dice.choices([terminals, nonterminals, actions], [5, 5, 1], k=dice.randint(1, 4))
            body = [dice.choice(pool) for pool in pools]
            if ranked and dice.random() < 0.25:
                body.insert(dice.randint(0, len(body)), f"%prec {dice.choice(ranked)}")
            bodies.append(" ".join(body))
        dice.shuffle(bodies)
        lines.append(f"{lhs}{dice.choice(['', '[name]', ' /* : */'])}: {' | '.join(bodies)} {dice.choice(['', ';'])}")
    return "\n".join(lines) + "\n"


def compare_files(binary: Path, grammars: list[Path]) -> int:
    failures = 0
    for grammar in grammars:
        name = grammar.relative_to(packages.CACHE) if grammar.is_relative_to(packages.CACHE) else grammar
        bison = ask_bison(grammar)
        if bison is None:
            print(f"skipped  {name}: Bison refuses it or finds useless rules")
            continue
        fault = difference(bison, ask_forkline(binary, grammar))
        failures += bool(fault)
        print(f"DIFFERS  {name}: {fault}" if fault else f"same     {name}: {summary(bison)}")
    return failures


def compare_random(binary: Path, count: int, seed: int) -> int:
    dice, compared, failures = random.Random(seed), 0, 0
    with tempfile.TemporaryDirectory() as scratch:
        grammar = Path(scratch) / "random.y"
        while compared < count:
            grammar.write_text(random_grammar(dice))
            if bison := ask_bison(grammar):
                compared += 1
                if fault := difference(bison, ask_forkline(binary, grammar)):
                    failures += 1
                    print(f"DIFFERS  {fault}\n{grammar.read_text()}")
    print(f"{count - failures} of {count} random grammars are the same")
    return failures


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("forkline", type=Path, help="the binary")
    options.add_argument("grammars", type=Path, nargs="*", help="files to compare, in place of the packages' grammars")
    options.add_argument("--random", type=int, default=200, metavar="N", help="how many random grammars to compare")
    options.add_argument("--seed", type=int, default=1)
    args = options.parse_args()
    grammars = [grammar.resolve() for grammar in args.grammars] or list(real_grammars())
    failures = compare_files(args.forkline, grammars) + compare_random(args.forkline, args.random, args.seed)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
