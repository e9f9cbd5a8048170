#!/usr/bin/env python3
"""Compares a binary's commands, flags, exit statuses and answers with those of the last release.

A new answer may add JSON fields, and change timings and the figures of --stats. It must hold all else
that the old one does, in the same order. Grammars and inputs stay in target/compatibility/seed-N.
"""

import os
import random
import sys
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import running
from compatibility import fixtures, inputs, questions, random_grammars, release, usage
from compatibility.binary import SECONDS, Binary
from compatibility.judge import judge
from compatibility.questions import Question
from compatibility.subject import Subject
from compatibility.tally import Tally


class Comparison(NamedTuple):
    old: Binary
    new: Binary
    seed: int

    def of_usage(self) -> Tally:
        before = usage.of(self.old)
        lost = sorted(before - usage.of(self.new))
        for command, entry in lost:
            self.show(f"the help lacks {entry}", [*command.split(), "--help"])
        tally = Tally(differences=len(lost))
        tally.answers["commands, flags and values in --help"] = len(before)
        return tally

    def of_subject(self, subject: Subject) -> Tally:
        dice = random.Random(f"{self.seed} {subject.folder.name}")
        inputs.add(subject, self.old, dice)
        tally = self.of_questions(questions.about(subject, dice))
        tally.grammars[subject.family] += tally.inputs["accepted, short"] > 0
        return tally

    def of_questions(self, asked: Iterable[Question]) -> Tally:
        tally = Tally()
        for question in asked:
            old = self.old.ask(question.command(), question.stdin)
            # More time, so that a busy machine makes no difference of what the release only just finished.
            new = old if old.status is None else self.new.ask(question.command(), question.stdin, 5 * SECONDS)
            verdict = judge(question, old, new)
            tally.answers[question.kind] += verdict.answers
            tally.skipped[question.kind] += verdict.skipped
            tally.differences += len(verdict.faults)
            for fault in verdict.faults:
                self.show(f"{question.kind}: {fault.what}", fault.question.command(), question.stdin)
            if question.kind == questions.CENSUS:
                for file, answer in zip(question.files, old.objects(), strict=False):
                    tally.count_input(answer, os.path.getsize(file))
        return tally

    def show(self, what: str, args: list[str], stdin: Path | None = None) -> None:
        old, new = (binary.command_line(args, stdin) for binary in (self.old, self.new))
        # One write, so that threads do not mix their lines.
        print(f"DIFFERS  {what}\n  old: {old}\n  new: {new}\n", end="", flush=True)


def main() -> None:
    command = running.arguments(__doc__)
    command.add_argument("--release", type=Path, metavar="BINARY", help="the old binary; built from git by default")
    command.add_argument("--seed", type=int, default=1)
    command.add_argument("--grammars", type=int, default=96, metavar="N", help="how many random grammars to compare")
    args = command.parse_args()
    old, new = (Path(path).absolute() for path in (args.release or release.binary(), args.binary))
    for path in (old, new):
        if not path.is_file():
            command.error(f"there is no binary at {path}")
    comparison = Comparison(Binary(old), Binary(new), args.seed)
    folder = release.WORK / f"seed-{args.seed}"
    subjects = [
        *fixtures.subjects(folder),
        *(random_grammars.subject(args.seed, n, folder) for n in range(args.grammars)),
    ]

    # Trees in JSON nest as deeply as their inputs are long.
    sys.setrecursionlimit(100_000)
    threading.stack_size(256 << 20)
    tally = comparison.of_usage()
    tally.add(comparison.of_questions(questions.about_the_program(folder)))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for part in pool.map(comparison.of_subject, subjects):
            tally.add(part)
    families = [*(subject.family for subject in subjects), *(family.name for family in random_grammars.FAMILIES)]
    faults = tally.report(families)
    running.finish(faults + ["the binary differs from the release"] * bool(tally.differences))


if __name__ == "__main__":
    main()
