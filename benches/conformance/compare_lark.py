#!/usr/bin/env python3
"""Parses with published Lark grammars, by Lark and by Forkline, and compares the trees.

Where Lark's LALR table settles a conflict by shifting, Forkline keeps both readings, so Lark's tree
must be the only one or one of those listed.
"""

from collections import Counter
from pathlib import Path

import running
from like import ask_lark
from like.library import lark
from like.outline import Outline, lark_outline, own_outline, written_terminals
from like.published import Published, published
from like.question import Grammar

USUAL = ["python", "lark", "cel", "iri", "gdscript", "gdscript-comments", "vyper"]
WRITTEN_FOR_EARLEY = ["iri", "latex", "sqlpp"]
LISTED_TREES = 64
FILES_AT_ONCE = 16


def reference(grammar: Grammar) -> lark.Lark:
    options = {"parser": "earley" if grammar.name in WRITTEN_FOR_EARLEY else "lalr", "maybe_placeholders": False}
    return ask_lark.build(grammar, **options)


def first_difference(wanted: Outline, found: Outline) -> str:
    place = next((n for n, pair in enumerate(zip(wanted, found, strict=False)) if pair[0] != pair[1]), 0)
    near = slice(max(place - 2, 0), place + 5)
    return f"Lark has {wanted[near]}, and Forkline {found[near]}"


def compare(binary: str, name: str, case: Published) -> list[str]:
    grammar = case.grammar(name)
    parser = reference(grammar)
    named = written_terminals(parser)
    options = [*grammar.options(), "--show", "tree", "--limit", LISTED_TREES]
    options += ["--lexer", "each"] * (name in WRITTEN_FOR_EARLEY)
    inputs, tally, faults = list(case.inputs().items()), Counter[str](), []
    for first in range(0, len(inputs), FILES_AT_ONCE):
        batch = inputs[first : first + FILES_AT_ONCE]
        answers = running.parse(binary, Path(grammar.source), [text for _, text in batch], *options)
        for (place, text), answer in zip(batch, answers, strict=True):
            try:
                wanted = lark_outline(parser.parse(text), named)
            except (lark.LarkError, AssertionError, IndexError):  # Its indenter fails with the last two.
                tally["accepted by Forkline alone" if answer["accepted"] else "rejected by both"] += 1
                continue
            found = [own_outline(tree, named) for tree in answer.get("trees", [])]
            if wanted in found:
                tally["with equal trees" if len(found) == 1 else "with Lark's tree among several"] += 1
            elif found:
                faults.append(f"{place}: {answer['count']} trees; {first_difference(wanted, found[0])}")
            else:
                faults.append(f"{place}: rejected at {answer['error']}")
    print(f"{name}: {len(inputs)} inputs,", ", ".join(f"{n} {what}" for what, n in tally.most_common()), flush=True)
    return faults


if __name__ == "__main__":
    command = running.arguments(__doc__)
    command.add_argument("names", nargs="*", help=f"the grammars to compare; by default {', '.join(USUAL)}")
    command.add_argument("--every", type=int, default=1, metavar="N", help="take each Nth file of the standard library")
    args = command.parse_args()
    known = published(args.every)
    running.finish([fault for name in args.names or USUAL for fault in compare(args.binary, name, known[name])])
