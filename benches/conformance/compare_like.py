#!/usr/bin/env python3
"""Compares `parse --like` with Lark and Bison themselves: verdicts, trees or reductions, and refused grammars.

Trees are compared without placeholders and with them, so an input that Lark accepts counts twice.
"""

import argparse
import os
import shutil
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import running
from like import hash_order, part_bison, part_random, part_real, part_suite, report
from like.settings import Settings

PARTS = {"real": part_real.run, "suite": part_suite.run, "random": part_random.run, "bison": part_bison.run}
PROCESSES = 2


def arguments() -> argparse.Namespace:
    command = running.arguments(__doc__)
    add = command.add_argument
    add("parts", nargs="*", help=f"of {', '.join(PARTS)}, or the names of real grammars; all by default")
    add("--seed", type=int, default=1)
    add("--grammars", type=int, default=2000, metavar="N", help="how many random grammars, for Lark and for Bison")
    add("--index", type=int, action="append", metavar="N", help="only this random grammar")
    add("--sentences", type=int, default=20, metavar="N", help="how many of each sort to generate for a real grammar")
    add("--faults", type=int, default=10, metavar="N", help="how many faults to print for each part")
    add("--apart", type=int, default=0, metavar="N", help="how many to print of the differences that are no faults")
    args = command.parse_intermixed_args()
    if unknown := [word for word in args.parts if word not in PARTS and word not in part_real.GRAMMARS]:
        command.error(f"{unknown[0]} is no part, and none of the real grammars: {', '.join(part_real.GRAMMARS)}")
    if not shutil.which(args.binary):
        command.error(f"{args.binary} cannot be run")
    return args


def main() -> int:
    args = arguments()
    names = [word for word in args.parts if word not in PARTS]
    parts = dict.fromkeys([word if word in PARTS else "real" for word in args.parts] or PARTS)
    indices = args.index or list(range(args.grammars))
    settings = Settings(args.binary, args.seed, indices, names or list(part_real.GRAMMARS), args.sentences)
    failed = False
    for part in parts:
        began = time.monotonic()
        with ProcessPoolExecutor(PROCESSES) as pool:
            tally = PARTS[part](settings, pool)
            hash_order.excuse(tally, pool)
        for label, differences, most in (("APART", tally.apart, args.apart), ("FAULT", tally.faults, args.faults)):
            for difference in report.smallest(differences, most):
                print(report.describe(label, args.binary, difference))
        if not tally.compared:
            print(f"FAULT {part} compared nothing")
        print(report.tally_line(part, tally, time.monotonic() - began), flush=True)
        failed |= bool(tally.faults) or not tally.compared
    return int(failed)


if __name__ == "__main__":
    if "PYTHONHASHSEED" not in os.environ:
        # Some of Lark's answers rest on the order of hashes, and a run should be repeatable.
        os.execve(sys.executable, [sys.executable, "-B", *sys.argv], os.environ | {"PYTHONHASHSEED": "0"})
    sys.exit(main())
