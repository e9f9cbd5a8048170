"""Forkline's answers. Unlike in `running`, a failure is one more answer and does not end the run."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import running
from like.question import Answer, Grammar, Question, Verdict

SECONDS = 20
SECONDS_FOR_EACH_INPUT = 0.1
# In place of a reading, where there is not just one.
SEVERAL = "a count of"

# Spells the one reading of an accepted input as the tool's side does.
Reading = Callable[[running.Json], str]


def parse(binary: str, question: Question, texts: list[str], reading: Reading) -> list[Answer]:
    """One answer for each input, but none after one that hangs."""
    with tempfile.TemporaryDirectory() as folder:
        grammar = question.grammar.source
        if isinstance(grammar, str):
            grammar = Path(folder, "grammar")
            grammar.write_bytes(question.grammar.text().encode())
        command = [binary, "parse", str(grammar), *question.options(), "--limit", "2", "--json", "-f"]
        files = running.write_inputs(Path(folder), texts)
        together = run(command, files, reading)
        if isinstance(together, list):
            return together
        if together.verdict is Verdict.REFUSES or len(files) == 1:
            return [together] * len(files)
        # One at a time, to find the input that is to blame.
        answers: list[Answer] = []
        for file in files:
            alone = run(command, [file], reading)
            answers += alone if isinstance(alone, list) else [alone]
            if answers[-1].verdict is Verdict.HANGS:
                break
        return answers


def run(command: list[str], files: list[Path], reading: Reading) -> list[Answer] | Answer:
    """An answer for each file, or one for the process if it failed."""
    seconds = SECONDS + SECONDS_FOR_EACH_INPUT * len(files)
    try:
        done = subprocess.run([*command, *files], capture_output=True, stdin=subprocess.DEVNULL, timeout=seconds)
    except subprocess.TimeoutExpired:
        return Answer(Verdict.HANGS)
    errors = done.stderr.decode(errors="replace").strip()
    # Warnings come first.
    errors = errors[max(errors.find("error:"), errors.find("panicked"), 0) :][:600]
    if done.returncode == 2 and not done.stdout:
        return Answer(Verdict.REFUSES, errors)
    try:
        results = [json.loads(line) for line in done.stdout.splitlines()]
        if len(results) == len(files) and done.returncode == int(not all(result["accepted"] for result in results)):
            return [answer(result, reading) for result in results]
    except (ValueError, LookupError, TypeError) as error:
        errors = f"unreadable output, {error!r}"
    return Answer(Verdict.CRASHES, f"status {done.returncode}; {errors}")


def answer(result: running.Json, reading: Reading) -> Answer:
    if not result["accepted"]:
        return Answer(Verdict.REJECTS, json.dumps(result.get("error"), ensure_ascii=False))
    if result["count"] != "1":
        return Answer(Verdict.ACCEPTS, f"{SEVERAL} {result['count']}")
    return Answer(Verdict.ACCEPTS, reading(result))


def generate(binary: str, grammar: Grammar, *options: object) -> list[str]:
    """Sentences of a grammar that has a file; none if Forkline makes none."""
    command = [binary, "generate", str(grammar.source), *grammar.options(), *map(str, options), "--json"]
    try:
        done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=3 * SECONDS)
    except subprocess.TimeoutExpired:
        return []
    return [json.loads(line)["text"] for line in done.stdout.splitlines()]
