#!/usr/bin/env python3
"""Measures the Python package beside Lark, lark-cython and NLTK, and prints Markdown.

It fails if an answer differs. A missed target is only marked.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "conformance"))
import beside_lark
import beside_nltk
import running
from workloads import WORKLOADS

ROWS = [*WORKLOADS, "commandtalk"]


def arguments() -> argparse.Namespace:
    command = running.arguments(__doc__)
    add = command.add_argument
    add("rows", nargs="*", help=f"of {', '.join(ROWS)}; all by default")
    add("--parser", choices=beside_lark.TARGETS, help="only the table for this parser of Lark's")
    add("--repeats", type=int, default=5, metavar="N", help="how many turns each contestant takes")
    grammar = os.environ.get("COMMANDTALK")
    add(
        "--commandtalk",
        type=Path,
        default=Path(grammar).parent if grammar else None,
        metavar="FOLDER",
        help="holds commandtalk.cfg and commandtalk_sentences.txt; by default, the folder of the file $COMMANDTALK",
    )
    args = command.parse_intermixed_args()
    if unknown := [row for row in args.rows if row not in ROWS]:
        command.error(f"{unknown[0]} is none of the rows: {', '.join(ROWS)}")
    if "commandtalk" in args.rows and not args.commandtalk:
        command.error("the row commandtalk needs --commandtalk")
    if args.repeats < 1:
        command.error("--repeats is at least 1")
    if not shutil.which(args.binary):
        command.error(f"{args.binary} cannot be run")
    return args


def main() -> None:
    args = arguments()
    faults: list[str] = []
    if names := [row for row in args.rows or ROWS if row in WORKLOADS]:
        for algorithm in [args.parser] if args.parser else beside_lark.TARGETS:
            faults += beside_lark.run(args.binary, names, algorithm, args.repeats)
    if "commandtalk" in args.rows or not (args.rows or args.parser):
        if args.commandtalk:
            faults += beside_nltk.run(args.commandtalk, args.repeats)
        else:
            print("skipped CommandTalk: --commandtalk names its folder", file=sys.stderr)
    running.finish(faults)


if __name__ == "__main__":
    if "PYTHONHASHSEED" not in os.environ:
        # Some of Lark's trees rest on the order of hashes, and a run should be repeatable.
        os.execve(sys.executable, [sys.executable, "-B", *sys.argv], os.environ | {"PYTHONHASHSEED": "0"})
    main()
