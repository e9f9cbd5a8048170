#!/usr/bin/env python3
"""Parses with published Lark grammars, by Lark and by Forkline, and compares the trees.

Where Lark's LALR table settles a conflict by shifting, Forkline keeps both readings, so Lark's tree
must be the only one or one of those listed.
"""

import runpy
import sys
import sysconfig
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import packages
import running

LARK = packages.pypi("lark", "1.3.1")
sys.path[:0] = [str(LARK), str(packages.pypi("regex"))]
sys.setrecursionlimit(20_000)

import lark  # noqa: E402
import lark.indenter  # noqa: E402

SAMPLES = Path(__file__).parent / "samples"
LISTED_TREES = 64
FILES_AT_ONCE = 16

# Nodes in preorder: a token's name and text, or a rule's name and its number of children.
Outline = list[tuple[str | None, str | int]]


@dataclass
class Case:
    grammar: Path
    start: str
    inputs: Callable[[], dict[str, str]]
    indenter: lark.indenter.Indenter | None = None
    algorithm: str = "lalr"


def files(paths: Iterable[Path]) -> dict[str, str]:
    texts = {}
    for path in sorted(paths):
        try:
            texts[str(path)] = path.read_text(encoding="utf-8-sig") + "\n"
        except UnicodeDecodeError:
            print(f"{path} is not UTF-8, and is left out")
    return texts


def sample(name: str, separator: str) -> dict[str, str]:
    parts = (SAMPLES / name).read_text(encoding="utf-8").split(separator)
    return {f"{name}, part {number}": text for number, text in enumerate(parts, 1) if text}


def cases(every: int) -> dict[str, Case]:
    cel, iri = packages.pypi("cel-python", "0.5.0"), packages.pypi("rfc3987-syntax", "1.1.0")
    godot, vyper = packages.pypi("gdtoolkit", "4.5.0"), packages.pypi("vyper", "0.4.3")
    library = Path(sysconfig.get_path("stdlib"))
    modules = sorted(path for path in library.rglob("*.py") if "site-packages" not in path.parts)
    grammars = [path for package in (LARK, cel, iri, godot, vyper) for path in package.rglob("*.lark")]
    python = lark.indenter.PythonIndenter()
    gdscript = runpy.run_path(str(godot / "gdtoolkit/parser/gdscript_indenter.py"))
    return {
        "python": Case(LARK / "lark/grammars/python.lark", "file_input", lambda: files(modules[::every]), python),
        "lark": Case(LARK / "lark/grammars/lark.lark", "start", lambda: files(grammars)),
        "cel": Case(cel / "celpy/cel.lark", "expr", lambda: sample("cel.txt", "\n")),
        "iri": Case(
            iri / "rfc3987_syntax/syntax_rfc3987.lark",
            "iri_reference",
            lambda: sample("iri.txt", "\n"),
            algorithm="earley",
        ),
        "gdscript": Case(
            godot / "gdtoolkit/parser/gdscript.lark",
            "start",
            lambda: sample("gdscript.txt", "---\n"),
            gdscript["GDScriptIndenter"](),
        ),
        "gdscript-comments": Case(
            godot / "gdtoolkit/parser/comments.lark", "start", lambda: sample("gdscript.txt", "---\n")
        ),
        "vyper": Case(
            vyper / "vyper/ast/grammar.lark",
            "module",
            lambda: files(vyper.rglob("*.vy*")) | sample("vyper.txt", "---\n"),
            python,
        ),
    }


def reference(case: Case) -> lark.Lark:
    return lark.Lark.open(
        str(case.grammar),
        start=case.start,
        parser=case.algorithm,
        postlex=case.indenter,
        maybe_placeholders=False,
        regex=r"\p{" in case.grammar.read_text(encoding="utf-8"),
    )


def lark_outline(tree: lark.Tree, named: set[str]) -> Outline:
    """Lark makes up names for literals, so only written names are compared."""
    outline: Outline = []
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, lark.Token):
            outline.append((node.type if node.type in named else None, str(node)))
        else:
            outline.append((str(node.data), len(node.children)))
            pending += reversed(node.children)
    return outline


def own_outline(tree: running.Json, named: set[str]) -> Outline:
    outline: Outline = []
    pending = [tree]
    while pending:
        node = pending.pop()
        if "children" in node:
            outline.append((node["symbol"], len(node["children"])))
            pending += reversed(node["children"])
        else:
            outline.append((node["symbol"] if node["symbol"] in named else None, node["text"]))
    return outline


def first_difference(wanted: Outline, found: Outline) -> str:
    place = next((n for n, pair in enumerate(zip(wanted, found, strict=False)) if pair[0] != pair[1]), 0)
    near = slice(max(place - 2, 0), place + 5)
    return f"Lark has {wanted[near]}, and Forkline {found[near]}"


def compare(binary: str, name: str, case: Case) -> list[str]:
    parser = reference(case)
    named = {str(terminal) for terminal, _ in parser.grammar.term_defs}
    options = ["--start", case.start, "--show", "tree", "--limit", LISTED_TREES]
    options += ["--indent"] * bool(case.indenter) + ["--lexer", "each"] * (case.algorithm == "earley")
    inputs, tally, faults = list(case.inputs().items()), Counter[str](), []
    for first in range(0, len(inputs), FILES_AT_ONCE):
        batch = inputs[first : first + FILES_AT_ONCE]
        answers = running.parse(binary, case.grammar, [text for _, text in batch], *options)
        for (place, text), answer in zip(batch, answers, strict=True):
            try:
                wanted = lark_outline(parser.parse(text), named)
            except (lark.LarkError, AssertionError, IndexError):  # Its indenter fails with the last two.
                tally["accepted by Forkline alone" if answer["accepted"] else "rejected by both"] += 1
                continue
            found = [own_outline(tree, named) for tree in answer.get("trees", [])]
            if wanted in found:
                tally["with equal trees" if len(found) == 1 else "with Lark's tree among several"] += 1
            elif found:
                faults.append(f"{place}: {answer['count']} trees; {first_difference(wanted, found[0])}")
            else:
                faults.append(f"{place}: rejected at {answer['error']}")
    print(f"{name}: {len(inputs)} inputs,", ", ".join(f"{n} {what}" for what, n in tally.most_common()), flush=True)
    return faults


if __name__ == "__main__":
    command = running.arguments(__doc__)
    command.add_argument("names", nargs="*", help="the grammars to compare; all by default")
    command.add_argument("--every", type=int, default=1, metavar="N", help="take each Nth file of the standard library")
    args = command.parse_args()
    known = cases(args.every)
    running.finish([fault for name in args.names or known for fault in compare(args.binary, name, known[name])])
