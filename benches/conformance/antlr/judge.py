"""Compares Forkline's tokens and trees with ANTLR's."""

import json
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import running
from antlr.tool import Answer, Antlr, Grammar

SHOWN = 200


@dataclass
class Judge:
    binary: str
    antlr: Antlr = field(default_factory=Antlr)
    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    def compare(self, name: str, grammar: Grammar, texts: list[str]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            inputs = running.write_inputs(Path(folder), texts)
            answers = self.antlr.ask(grammar, inputs)
            if isinstance(answers, str):
                self.counts["grammars that ANTLR refuses"] += 1
                return
            self.counts["grammars"] += 1
            try:
                trees = self.parse(grammar, inputs, "--like", "antlr", "--show", "lisp")
                tokens = self.parse(grammar, inputs, "--like", "antlr", "--show", "tokens")
                every = self.parse(grammar, inputs, "--count")
            except (ValueError, subprocess.TimeoutExpired) as error:
                # Forkline refuses a grammar without a sentence.
                if "derives nothing" not in str(error) or any(it.verdict == "accepted" for it in answers):
                    self.faults.append(f"{name}: {error}")
                return
        for text, answer, *ours in zip(texts, answers, trees, tokens, every, strict=True):
            self.counts[f"inputs: {answer.verdict}"] += 1
            self.counts["inputs that are ambiguous"] += ours[2]["count"] not in ("0", "1")
            # Empty matches are all that there is to an empty text, and ANTLR fares oddly with them.
            if not text and (answer.tokens or answer.verdict in ("crashes", "never ends")):
                continue
            if fault := difference(answer, *ours):
                self.faults.append(f"{name} on {text[:SHOWN]!r}: {fault}")

    def parse(self, grammar: Grammar, inputs: list[Path], *options: str) -> list[running.Json]:
        command = [self.binary, "parse", str(grammar.parser), "--ignore-code", "--start", grammar.start, *options]
        done = subprocess.run([*command, "--json", "-f", *inputs], capture_output=True, timeout=120)
        if done.returncode > 1 or done.returncode < 0:
            raise ValueError(f"{' '.join(options)} ends with {done.returncode}: {done.stderr.decode()[:1000]}")
        return [json.loads(line) for line in done.stdout.splitlines()]


def difference(answer: Answer, tree: running.Json, tokens: running.Json, every: running.Json) -> str | None:
    if tree["accepted"] != every["accepted"]:
        return "--like changes the verdict"
    if answer.verdict != "never ends":
        ours = [[token["symbol"], token["text"]] for token in tokens["tokens"]]
        theirs = [[name or text, text] for name, text in answer.tokens]
        # A literal in any case is named as the grammar spells it.
        if [[name.lower(), text] for name, text in ours] != [[name.lower(), text] for name, text in theirs]:
            return f"tokens {parting(str(ours), str(theirs))}"
    # A start rule without EOF lets ANTLR stop before the end, where Forkline looks for a reading of all.
    if answer.verdict != "stops early" and tree["accepted"] != (answer.verdict == "accepted"):
        return f"{'accepted' if tree['accepted'] else 'rejected'}; ANTLR: {answer.verdict}"
    if answer.verdict == "accepted" and answer.tree and tree["lisp"] != [answer.tree]:
        return f"tree {parting(' '.join(tree['lisp']), answer.tree)}"
    return None


def parting(ours: str, theirs: str) -> str:
    """Both, from shortly before where they differ."""
    shared = next((n for n, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b), len(ours))
    start = max(shared - SHOWN // 2, 0)
    return f"{ours[start : start + SHOWN]}; ANTLR: {theirs[start : start + SHOWN]}"
