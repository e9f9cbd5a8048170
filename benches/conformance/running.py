"""What the checks share: their arguments, running the binary, and reporting faults."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

GRAMMARS = Path(__file__).resolve().parents[2] / "fixtures/grammars"

Json = dict[str, Any]


def arguments(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("binary", help="the path of forkline")
    return parser


def run(binary: str, *args: object) -> list[Json]:
    """One answer for each input. Any failure but a rejected input ends the check."""
    done = subprocess.run([binary, *map(str, args), "--json"], capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode not in (0, 1):
        sys.exit(f"forkline {args[0]} {args[1]} ended with {done.returncode}:\n{done.stderr.decode()[-2000:]}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def write_inputs(folder: Path, texts: Iterable[str]) -> list[Path]:
    files = []
    for number, text in enumerate(texts):
        files.append(folder / f"{number}.txt")
        files[-1].write_bytes(text.encode())
    return files


def parse(binary: str, grammar: Path, texts: Iterable[str], *options: object) -> list[Json]:
    with tempfile.TemporaryDirectory() as folder:
        return run(binary, "parse", grammar, *options, "-f", *write_inputs(Path(folder), texts))


def finish(faults: list[str]) -> NoReturn:
    for fault in faults:
        print("FAULT", fault)
    sys.exit(1 if faults else 0)
