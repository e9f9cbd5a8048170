#!/usr/bin/env python3
"""Compares `forkline_glr.lark.Lark`, which must be installed, with Lark itself.

`suite` runs Lark's own tests on it, and `packages` swaps it into packages that use Lark. `real` and `random` put
the same grammars, options and inputs to both classes, and compare all that a user can see.
"""

import argparse
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import running
from like import part_real
from like.settings import Settings
from stand_in import differential, suite, swapped

PARTS = {"suite": suite.run, "packages": swapped.run, "real": differential.real, "random": differential.random}
PROCESSES = 2


def arguments() -> argparse.Namespace:
    command = running.arguments(__doc__)
    add = command.add_argument
    add("parts", nargs="*", help=f"of {', '.join(PARTS)}, or the names of real grammars; all by default")
    add("--seed", type=int, default=1)
    add("--grammars", type=int, default=500, metavar="N", help="how many random grammars")
    add("--faults", type=int, default=10, metavar="N", help="how many faults to print for each part")
    args = command.parse_intermixed_args()
    if unknown := [word for word in args.parts if word not in PARTS and word not in part_real.GRAMMARS]:
        command.error(f"{unknown[0]} is no part, and none of the real grammars: {', '.join(part_real.GRAMMARS)}")
    return args


def main() -> int:
    args = arguments()
    names = [word for word in args.parts if word not in PARTS] or list(part_real.GRAMMARS)
    settings = Settings(args.binary, args.seed, list(range(args.grammars)), names, sentences=10)
    failed = False
    for part in dict.fromkeys([word if word in PARTS else "real" for word in args.parts] or PARTS):
        began = time.monotonic()
        with ProcessPoolExecutor(PROCESSES) as pool:
            findings = PARTS[part](settings, pool)
        for fault in sorted(findings.faults, key=len)[: args.faults]:
            print(f"FAULT {fault}\n")
        print(f"{part}: {len(findings.faults)} faults, {time.monotonic() - began:.0f} s")
        for outcome, number in sorted(findings.counts.items()):
            print(f"{number:>9,} {outcome}", flush=True)
        failed |= bool(findings.faults) or not findings.agreed
    return int(failed)


if __name__ == "__main__":
    if "PYTHONHASHSEED" not in os.environ:
        # Some of Lark's answers rest on the order of hashes, and a run should be repeatable.
        os.execve(sys.executable, [sys.executable, "-B", *sys.argv], os.environ | {"PYTHONHASHSEED": "0"})
    sys.exit(main())
