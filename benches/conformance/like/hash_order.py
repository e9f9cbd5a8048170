"""Sets apart the trees on which Lark disagrees with itself, as it can where Earley walks a set.

As a command it answers pickled questions, since a process cannot change its hash seed.
"""

import os
import pickle
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import Executor
from functools import lru_cache, partial
from pathlib import Path

import packages
from like import ask_lark
from like.ask_forkline import SEVERAL
from like.question import Answer, Question, Verdict
from like.tally import Difference, Tally

HASH_SEEDS = range(1, 7)


def excuse(tally: Tally, pool: Executor) -> None:
    suspects = [fault for fault in tally.faults if is_suspect(fault)]
    if not suspects:
        return
    trees = defaultdict[Difference, set[Answer]](set)
    for answers in pool.map(partial(ask_again, [(fault.question, fault.text) for fault in suspects]), HASH_SEEDS):
        for fault, answer in zip(suspects, answers, strict=True):
            if not answer.failed():
                trees[fault] |= {fault.tool, answer}
    tally.faults = [fault for fault in tally.faults if len(trees[fault]) < 2]
    for fault in suspects:
        if len(trees[fault]) > 1:
            seen = "one of Lark's" if fault.forkline in trees[fault] else "not seen from Lark"
            tally.set_apart(f"resting on hash order ({seen})", fault)


def is_suspect(fault: Difference) -> bool:
    both_accept = fault.tool.verdict is fault.forkline.verdict is Verdict.ACCEPTS
    return fault.question.mode == "lark" and both_accept and not fault.forkline.detail.startswith(SEVERAL)


def ask_again(questions: list[tuple[Question, str]], seed: int) -> list[Answer]:
    output = subprocess.check_output(
        [sys.executable, "-B", "-m", "like.hash_order"],
        input=pickle.dumps(questions),
        cwd=Path(__file__).parents[1],
        env=os.environ | {"PYTHONHASHSEED": str(seed), "FORKLINE_PACKAGES": str(packages.CACHE)},
    )
    answers: list[Answer] = pickle.loads(output)
    return answers


def main() -> None:
    load, answers = lru_cache(1)(ask_lark.load), []
    for question, text in pickle.load(sys.stdin.buffer):
        parser = load(question)
        answers.append(parser if isinstance(parser, Answer) else ask_lark.parse(parser, text))
    pickle.dump(answers, sys.stdout.buffer)


if __name__ == "__main__":
    main()
