"""The grammars under a folder, laid out as in ANTLR's own collection: each has `examples` beside it."""

import json
import random
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from antlr.tool import Grammar

COMMENT_OR_LITERAL = re.compile(r"'(?:\\.|[^'\\\n])*'|/\*.*?\*/|//[^\n]*", re.DOTALL)
LARGEST_EXAMPLE = 30_000


def grammars(folder: Path) -> Iterator[Grammar]:
    """Each that has a parser and is not only a part of another. It starts at its first rule with `EOF`."""
    texts = {path: COMMENT_OR_LITERAL.sub(" ", path.read_text("utf-8-sig")) for path in sorted(folder.rglob("*.g4"))}
    for path, text in texts.items():
        neighbours = (other for beside, other in texts.items() if beside.parent == path.parent)
        is_imported = any(re.search(rf"\bimport\b[^;]*\b{path.stem}\b", other) for other in neighbours)
        rules = re.findall(r"(?:^|[;}])\s*([a-z]\w*)\s*(?:(?:returns|locals)?\s*\[[^]]*]\s*)*:([^;]*)", text)
        if is_imported or not rules or re.search(r"\blexer\s+grammar\b", text):
            continue
        start = next((name for name, body in rules if re.search(r"\bEOF\b", body)), rules[0][0])
        vocabulary = re.search(r"\bparser\s+grammar\b.*?\btokenVocab\s*=\s*(\w+)", text, re.DOTALL)
        yield Grammar(path.with_stem(vocabulary[1]) if vocabulary else path, path, start)


def inputs(binary: str, grammar: Grammar, dice: random.Random, sentences: int) -> list[str]:
    """Its examples, sentences that Forkline generates, and both with a piece cut out."""
    files = sorted(grammar.parser.parent.glob("examples*/**/*"))
    files = [file for file in files if file.is_file() and file.suffix not in (".tree", ".errors")]
    texts = [file.read_bytes().decode("utf-8-sig", "replace") for file in files]
    texts = [text for text in texts if len(text) <= LARGEST_EXAMPLE]
    texts += generated(binary, grammar, dice, sentences)
    cuts = [(text, dice.randrange(len(text))) for text in dice.sample(texts, min(len(texts), sentences)) if text]
    return texts + [text[:at] + text[at + dice.randint(1, 6) :] for text, at in cuts] + [""]


def generated(binary: str, grammar: Grammar, dice: random.Random, count: int) -> list[str]:
    command = [binary, "generate", str(grammar.parser), "--ignore-code", "--start", grammar.start, "--json"]
    command += ["--random", "--limit", str(count), "--seed", str(dice.randrange(1 << 30))]
    done = subprocess.run(command, capture_output=True)
    return [json.loads(line)["text"] for line in done.stdout.splitlines()]
