"""The answers of a parser that Bison generates."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from like.question import Answer, Verdict

DRIVER = Path(__file__).with_name("driver.c")


@dataclass
class Run:
    answers: list[Answer]
    # Conflicts that precedence does not settle.
    has_conflicts: bool


def parse(grammar: str, texts: list[str]) -> Run | Answer:
    """An answer for each input, or Bison's refusal."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grammar.y").write_text(grammar)
        command = ["bison", "-Wnone", "-Wconflicts-sr", "-Wconflicts-rr", "-o", "parser.c", "grammar.y"]
        done = subprocess.run(command, cwd=folder, env=os.environ | {"LC_ALL": "C"}, capture_output=True, text=True)
        if done.returncode:
            return Answer(Verdict.REFUSES, done.stderr.strip())
        subprocess.run(["gcc", "-O0", "-w", "-pipe", "-I.", DRIVER, "-o", "parser"], cwd=folder, check=True)
        # A GLR parser that aborts says so on standard error.
        ran = subprocess.run([Path(folder, "parser"), *texts], cwd=folder, capture_output=True, text=True, check=True)
    lines = [line.partition(" ") for line in ran.stdout.splitlines()]
    assert len(lines) == len(texts), ran
    return Run([Answer(Verdict[verdict], detail) for verdict, _, detail in lines], "conflict" in done.stderr)
