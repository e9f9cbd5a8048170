#!/usr/bin/env python3
"""Compares the tokens and trees of `parse --like antlr` with ANTLR's own, on folders of grammars or on random ones."""

import random
import sys
import tempfile
from pathlib import Path

import running
from antlr import folder, random_grammars
from antlr.judge import Judge
from antlr.tool import Grammar


def main() -> None:
    command = running.arguments(__doc__)
    add = command.add_argument
    add("folders", nargs="*", type=Path, help="searched for .g4 files; without any, the grammars are random")
    add("--seed", type=int, default=1)
    add("--grammars", type=int, default=1000, metavar="N", help="how many random parsers, and how many lexers")
    add("--index", type=int, metavar="N", help="only this random parser and lexer, which are printed")
    add("--sentences", type=int, default=10, metavar="N", help="how many to generate for a real grammar")
    args = command.parse_intermixed_args()
    judge = Judge(args.binary)
    for grammar in (each for path in args.folders for each in folder.grammars(path)):
        texts = folder.inputs(args.binary, grammar, random.Random(args.seed), args.sentences)
        judge.compare(str(grammar.parser), grammar, texts)
    indices = [] if args.folders else range(args.grammars) if args.index is None else [args.index]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "G.g4"
        for index in indices:
            for draw, start in ((random_grammars.parser, "s"), (random_grammars.lexer, "tokens")):
                source, texts = draw(random.Random(f"{args.seed} {index}"))
                file.write_text(source, encoding="utf-8")
                sys.stdout.write("" if args.index is None else source)
                judge.compare(f"{draw.__name__} --seed {args.seed} --index {index}", Grammar(file, file, start), texts)
    print(", ".join(f"{number} {what}" for what, number in sorted(judge.counts.items())))
    running.finish(judge.faults + ["nothing was compared"] * (not judge.counts["grammars"]))


if __name__ == "__main__":
    main()
