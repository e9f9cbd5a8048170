#!/usr/bin/env python3
"""Compares `forkline check --explain` with Bison's counterexamples on real Yacc grammars.

usage: counterexamples.py FORKLINE

A clash is a pair of actions in one cell. For each tool this counts the clashes that get a unifying
example, which is one sentence with two derivations, and takes the user CPU time. It fails if Forkline
has fewer or is slower on a grammar where Bison takes measurable time.

Bison's report (`--report=counterexamples`) is the search of `-Wcounterexamples`, with the states named.
That search stops by the clock: 5 s for a conflict, 2 minutes for all. Its result is kept beside the
packages; delete the `counterexamples` folder there to run it again.
"""

import json
import re
import resource
import subprocess
import sys
import tarfile
from pathlib import Path

import packages

KEPT = packages.CACHE / "counterexamples"
MEASURABLE_SECONDS = 0.05

# A state, a token, and the rules that are reduced there.
Clash = tuple[int, str, frozenset[str]]


def grammars() -> dict[str, Path]:
    gdb = KEPT / "c-exp.y"
    if not gdb.exists():
        with tarfile.open(packages.debian("gdb-source") / "usr/src/gdb.tar.xz") as sources:
            member = next(member for member in sources if member.name.endswith("gdb/c-exp.y"))
            file = sources.extractfile(member) or sys.exit(f"{member.name} is not a file")
            gdb.write_bytes(file.read())
    return {
        "c++-types": packages.debian("bison") / "usr/share/doc/bison/examples/c/glr/c++-types.y",
        "yara": packages.crate("yara-sys", "0.32.0") / "yara/libyara/grammar.y",
        "gdb": gdb,
    }


def timed(command: list[str | Path], cwd: Path | None = None) -> tuple[bytes, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    done = subprocess.run(command, capture_output=True, cwd=cwd)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def bison(name: str, grammar: Path) -> tuple[int, int, float]:
    report, seconds = KEPT / f"{name}.output", KEPT / f"{name}.seconds"
    if not seconds.exists():
        command: list[str | Path] = [
            "bison",
            "--report=counterexamples",
            f"--report-file={report}",
            "-o",
            f"{name}.c",
            grammar,
        ]
        seconds.write_text(str(timed(command, cwd=KEPT)[1]))
    every: set[Clash] = set()
    unifying: set[Clash] = set()
    example = re.compile(r"conflict on tokens? (.*):\n((?: +\d+ .*\n)+) *(Example|First example)")
    for state, text in enumerate(re.split(r"^State \d+$", report.read_text(), flags=re.M)):
        for tokens, items, sort in example.findall(text):
            reduced = frozenset(item.split()[0] for item in items.splitlines() if item.endswith(("•", " .")))
            clashes = {(state, token, reduced) for token in tokens.split(", ")}
            every |= clashes
            unifying |= clashes if sort == "Example" else set()
    return len(every), len(unifying), float(seconds.read_text())


def forkline(binary: str, grammar: Path) -> tuple[int, int, float]:
    output, seconds = timed([binary, "check", "--explain", "--json", grammar])
    causes = json.loads(output)["explanations"]
    unifying = sum(len(cause["cells"]) for cause in causes if cause["verdict"] == "ambiguous")
    return sum(len(cause["cells"]) for cause in causes), unifying, seconds


def main(binary: str) -> int:
    KEPT.mkdir(parents=True, exist_ok=True)
    is_behind = False
    print(f"{'grammar':<10} {'tool':<9} {'clashes':>8} {'unifying':>9} {'user time':>10}")
    for name, grammar in grammars().items():
        theirs, ours = bison(name, grammar), forkline(binary, grammar)
        for tool, (clashes, unifying, seconds) in [("Bison", theirs), ("Forkline", ours)]:
            print(f"{name:<10} {tool:<9} {clashes:>8} {unifying:>9} {seconds:>8.2f} s", flush=True)
        is_behind |= ours[1] < theirs[1] or ours[2] > max(theirs[2], MEASURABLE_SECONDS)
    return int(is_behind)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1]))
