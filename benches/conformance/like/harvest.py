"""Runs Lark's own tests, and notes the grammars and inputs that they use."""

import contextlib
import hashlib
import io
import os
import pickle
import sys
import unittest
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import packages
from like import library, question
from like.library import lark
from like.question import Grammar

# The others test caches, logging, tools and trees.
MODULES = ["parser", "grammar", "lexer", "python_grammar", "reconstructor", "tree_forest_transformer", "tree_templates"]


@dataclass
class Harvest:
    inputs: dict[Grammar, list[str]] = field(default_factory=dict)
    # How many pairs of grammar and input, for each reason.
    left_out: Counter[str] = field(default_factory=Counter)
    tests: int = 0
    failed_tests: list[str] = field(default_factory=list)


@dataclass
class Use:
    """One call of `Lark(…)`."""

    grammar: Grammar
    starts: list[str]
    obstacle: str | None


def harvest() -> Harvest:
    """It is kept, since the tests take a while."""
    recipe = Path(__file__).read_bytes() + Path(question.__file__).read_bytes() + bytes(library.source())
    file = packages.CACHE / f"lark-tests-{hashlib.sha256(recipe).hexdigest()[:16]}.pickle"
    if not file.exists():
        # In a process of its own, which ends with the wrappers still in it.
        with ProcessPoolExecutor(1) as process:
            partial = file.with_suffix(f".{os.getpid()}")
            partial.write_bytes(pickle.dumps(process.submit(run_tests).result()))
            partial.replace(file)
    kept: Harvest = pickle.loads(file.read_bytes())
    return kept


def run_tests() -> Harvest:
    calls = wrap_lark()
    sys.path.append(str(library.source()))
    # Lark looks beside the main module for the relative imports of a grammar that has no file.
    sys.modules["__main__"].__file__ = str(library.source() / "tests/__main__.py")
    tests = unittest.defaultTestLoader.loadTestsFromNames([f"tests.test_{name}" for name in MODULES])
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        result = unittest.TextTestRunner().run(tests)
    found = sort_out(calls)
    found.tests, found.failed_tests = result.testsRun, [test.id() for test, _ in result.errors + result.failures]
    return found


# A grammar with its start, an input if one was parsed, and why the two cannot be compared.
Call = tuple[Grammar, str | None, str | None]


def wrap_lark() -> list[Call]:
    """The list fills as Lark is used."""
    calls: list[Call] = []
    uses = WeakKeyDictionary[Any, Use]()
    construct, parse = lark.Lark.__init__, lark.Lark.parse

    def noting_construct(self: Any, grammar: Any, **options: Any) -> None:
        if hasattr(grammar, "read"):
            options.setdefault("source_path", getattr(grammar, "name", None))
            grammar = grammar.read()
        use = uses[self] = use_of(grammar, options)
        calls.extend((replace(use.grammar, start=start), None, use.obstacle) for start in use.starts)
        construct(self, grammar, **options)

    def noting_parse(self: Any, text: Any, start: str | None = None, on_error: Any = None) -> Any:
        # A parser that was loaded from a file has no grammar.
        if use := uses.get(self):
            grammar = replace(use.grammar, start=start or use.starts[0])
            if isinstance(text, str):
                calls.append((grammar, str(text), use.obstacle))
            else:
                calls.append((grammar, f"{type(text)} {getattr(text, 'text', text)!r}", use.obstacle or "not a string"))
        return parse(self, text, start, on_error)

    lark.Lark.__init__, lark.Lark.parse = noting_construct, noting_parse  # type: ignore[method-assign]
    return calls


def use_of(text: object, options: dict[str, Any]) -> Use:
    starts, folders = options.get("start", "start"), options.get("import_paths", [])
    place = options.get("source_path") or library.source() / "tests/__main__.py"
    if isinstance(place, lark.load_grammar.PackageResource):
        # `open_from_package` brings a loader that only finds the files beside the grammar.
        place, folders = library.source() / place.pkg_name / place.path, []
    file = Path(place)
    source: Path | str = text if isinstance(text, str) else ""
    import_paths = [Path(folder) for folder in folders if not callable(folder)]
    if file.suffix == ".lark" and file.is_file():
        source = file.resolve()
    elif "%import ." in str(source):
        import_paths.append(file.parent)
    indents = isinstance(options.get("postlex"), lark.indenter.PythonIndenter)
    obstacles = {
        "no grammar text": not isinstance(text, str),
        "bytes": options.get("use_bytes"),
        "custom lexer": not isinstance(options.get("lexer", ""), str),
        "postlexer": options.get("postlex") and not indents,
        "callbacks that change tokens": options.get("lexer_callbacks") or options.get("edit_terminals"),
        "custom import loader": any(map(callable, folders)),
    }
    return Use(
        Grammar("", source, newline="_NEWLINE" if indents else None, import_paths=tuple(import_paths)),
        [starts] if isinstance(starts, str) else starts,
        next((reason for reason, holds in obstacles.items() if holds), None),
    )


def sort_out(calls: list[Call]) -> Harvest:
    """Most tests run under many options, so a pair is left out only if no run of it was plain."""
    found = Harvest()
    plain = dict.fromkeys((grammar, text) for grammar, text, obstacle in calls if not obstacle)
    for grammar, text in plain:
        found.inputs.setdefault(grammar, []).extend([] if text is None else [text])
    others = {(grammar, text): why for grammar, text, why in calls if why and (grammar, text) not in plain}
    parsed = {grammar for grammar, text in others if text is not None}
    found.left_out.update(why for (grammar, text), why in others.items() if text is not None or grammar not in parsed)
    return found
