"""The grammars and inputs of Lark's own tests."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from like.harvest import harvest
from like.question import LARK_MODES, Grammar
from like.settings import Settings
from like.tally import Tally, total
from like.with_lark import compare_both_shapes


def run(settings: Settings, pool: Executor) -> Tally:
    found, tally = harvest(), Tally()
    tally.count("harvest", "tests", found.tests)
    tally.count("harvest", f"failed ({' '.join(found.failed_tests)})", len(found.failed_tests))
    tally.count("harvest", "grammars", len(found.inputs))
    tally.count("harvest", "inputs", sum(map(len, found.inputs.values())))
    for reason, number in found.left_out.items():
        tally.count("left out", f"for {reason}", number)
    grammars = [replace(grammar, name=f"grammar {n} of Lark's tests") for n, grammar in enumerate(found.inputs)]
    return total([tally, *pool.map(partial(compare, settings.binary), grammars, found.inputs.values())])


def compare(binary: str, grammar: Grammar, texts: list[str]) -> Tally:
    return total(compare_both_shapes(binary, grammar, mode, texts)[0] for mode in LARK_MODES)
