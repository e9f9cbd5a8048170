"""python-hcl2 and sympy's LaTeX parser, with either class."""

import importlib
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any
from unittest.mock import patch

from forkline_glr.lark import Lark

import packages
from like import part_real, published
from like.inputs import mutated_text
from like.library import lark
from like.settings import Settings
from stand_in.answer import FAILS, HANGS, answer, first_difference
from stand_in.findings import Findings, total

SECONDS = 30
MUTATIONS = 300

# What a package makes of a text, by the name of its function.
Functions = dict[str, Callable[[str], object]]


def run(settings: Settings, pool: Executor) -> Findings:
    return total(pool.map(partial(compare, settings), ["hcl2", "latex"]))


def compare(settings: Settings, name: str) -> Findings:
    sys.path += [str(published.HCL()), str(published.SYMPY()), str(packages.pypi("mpmath", "1.3.0"))]
    # sympy warns of what it makes of some mutated formulas.
    warnings.simplefilter("ignore")
    findings, dice = Findings(), settings.dice(name)
    if name == "hcl2":
        functions, texts = hcl2_functions, list(published.sample("hcl.txt", "---\n").values())
        generated = part_real.sentences(settings, part_real.GRAMMARS[name].grammar(name))
    else:
        functions, texts, generated = latex_functions, list(published.formulas().values()), []
    texts += [mutated_text(dice, dice.choice(texts), dice.choice(texts)) for _ in range(MUTATIONS)] + generated
    by_lark, by_ours = functions(lark.Lark), functions(Lark)
    for text in dict.fromkeys(texts):
        for function in by_lark:
            theirs, ours = (answer(partial(it[function], text), SECONDS) for it in (by_lark, by_ours))
            if theirs != ours:
                findings.faults.append(f"{function}({text!r})\n{first_difference(theirs, ours)}")
            elif theirs == [HANGS]:
                findings.counts[f"{function}, apart: neither ends in time"] += 1
            else:
                is_error = theirs[0].startswith(("Unexpected", "VisitError", FAILS))
                findings.agree(f"{function}: the same {'error' if is_error else 'result'}")
    return findings


def hcl2_functions(kind: type[lark.Lark]) -> Functions:
    hcl2, module = importlib.import_module("hcl2"), importlib.import_module("hcl2.parser")
    with patch.object(module, "Lark", kind):
        parser = module.parser.__wrapped__()
    assert type(parser) is kind

    def with_parser(function: Callable[[str], object], text: str) -> object:
        with patch("hcl2.api._get_parser", lambda: parser):
            return function(text)

    functions: Functions = {
        "hcl2.loads": hcl2.loads,
        "hcl2.parses_to_tree": hcl2.parses_to_tree,
        "hcl2.reconstruct": lambda text: hcl2.reconstruct(hcl2.parses(text)),
    }
    return {name: partial(with_parser, function) for name, function in functions.items()}


def latex_functions(kind: type[lark.Lark]) -> Functions:
    sympy, module = importlib.import_module("sympy"), importlib.import_module("sympy.parsing.latex.lark")
    with patch.object(lark, "Lark", kind):
        parser = module.LarkLaTeXParser()
    assert type(parser.parser) is kind

    def spelt(value: Any) -> object:
        # An ambiguous formula gives an `_ambig` tree of expressions.
        return [spelt(it) for it in value.children] if isinstance(value, lark.Tree) else sympy.srepr(value)

    return {"sympy's parse_latex_lark": lambda text: spelt(parser.doparse(text)), "sympy's tree": parser.parser.parse}
