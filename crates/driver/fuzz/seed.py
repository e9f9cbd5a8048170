"""Writes the fixtures into the folder of corpora given, in the form that each target reads."""

import hashlib
import json
import sys
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[3] / "fixtures"
READERS = {".lark": "lark", ".y": "yacc", ".abnf": "abnf", ".ebnf": "ebnf", ".g4": "antlr"}
# A large grammar is slow to build, and so are all of its mutants.
LONGEST = 1024


def write(target: str, text: str) -> None:
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    seed = text.encode()
    if len(seed) <= (LONGEST if target == "parse" else 2 * LONGEST):
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def add(grammar: str, reader: str, inputs: list[str]) -> None:
    for target in {reader, "textbook"}:
        write(target, grammar)
    for text in inputs:
        write("parse", f"=00{grammar}\1{text}")


for path in (FIXTURES / "grammars").iterdir():
    files = [path, *path.parent.glob(f"{path.stem}-terminals.lark")]
    grammar = "\0".join(file.read_text("utf-8") for file in files)
    inputs = [file.read_text("utf-8") for file in (FIXTURES / "inputs").glob(f"{path.stem}.*")]
    add(grammar, READERS.get(path.suffix, "textbook"), inputs)

for path in (FIXTURES / "cases").glob("*.json"):
    for case in json.loads(path.read_text("utf-8")):
        if "command" in case:
            name, files = case["command"][1], case["files"]
            # An input in another encoding is given as bytes, which no target takes.
            inputs = [text for text in [files.get("in", "")] if isinstance(text, str)]
            add(files[name], READERS.get(Path(name).suffix, "textbook"), inputs)
            continue
        reader = READERS.get("." + case.get("extension", "").lstrip("."), "textbook")
        add(case["grammar"], reader, [entry["text"] for entry in case.get("inputs", [])[:2]])

for path in (FIXTURES.parent / "crates/driver/examples/tine/corpus").iterdir():
    write("corpus", path.read_text("utf-8"))
