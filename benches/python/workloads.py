"""Published Lark grammars, each with its package's options and with inputs."""

import re
import runpy
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import packages
from like import ask_forkline, embedded, published
from like.question import Grammar

GRAMMARS = published.published(every=10)
GENERATED = "generated"
GENERATOR_OPTIONS = ("--random", "--length", 60, "--limit", 400, "--seed", 1)

Options = dict[str, object]


@dataclass(frozen=True)
class Workload:
    # Its name in `GRAMMARS`, which knows the start symbol, the indenter and the import paths.
    published_as: str
    # Where its inputs are from.
    origin: str = GENERATED
    # In place of the inputs that `GRAMMARS` has.
    inputs: Callable[[], Iterable[str]] | None = None
    options: Options = field(default_factory=dict)
    # Options that need code from the package.
    hooks: Callable[[], Options] = dict
    # The package's own parser, and then Earley if it can stand in.
    algorithms: tuple[str, ...] = ("lalr", "earley")
    # How much text Lark's Earley gets, so that a pass takes it two seconds at most.
    earley_characters: int = 3000

    def grammar(self) -> Grammar:
        return GRAMMARS[self.published_as].grammar(self.published_as)

    def texts(self, binary: str) -> list[str]:
        if self.origin == GENERATED:
            return ask_forkline.generate(binary, self.grammar(), *GENERATOR_OPTIONS)
        return list(self.inputs() if self.inputs else GRAMMARS[self.published_as].inputs().values())


def cel_expressions() -> list[str]:
    features = published.files(packages.pypi_source("cel-python", "0.5.0").glob("features/*.feature"))
    # An expression with a backslash is left out, since the file adds escapes of its own.
    quoted = re.compile(r"""When CEL expression (['"])([^\\\n]*)\1 is evaluated""")
    return [match[2] for text in features.values() for match in quoted.finditer(text)]


def cel_callbacks() -> Options:
    parser = runpy.run_path(str(published.CEL() / "celpy/celparser.py"))["CELParser"]
    return {"lexer_callbacks": {"IDENT": parser.ambiguous_literals}}


def hcl_postlexer() -> Options:
    return {"postlex": runpy.run_path(str(published.HCL() / "hcl2/postlexer.py"))["PostLexer"]()}


def vyper_indenter() -> Options:
    return {"postlex": runpy.run_path(str(published.VYPER() / "vyper/ast/grammar.py"))["PythonIndenter"]()}


def wdl_callbacks() -> Options:
    """miniwdl appends comments to a list. This one stays empty, however often the inputs are parsed."""
    return {"lexer_callbacks": {"COMMENT": deque[object](maxlen=0).append}}


def test_strings(name: str, version: str, script: str) -> Iterable[str]:
    """Those that are no inputs drop out when Lark rejects them."""
    return embedded.strings(packages.pypi_source(name, version) / script).values()


def json_files() -> Iterable[str]:
    return published.files(packages.crate("tree-sitter-c", "0.24.2").rglob("*.json")).values()


POSITIONS: Options = {"propagate_positions": True}
NO_PLACEHOLDERS: Options = {"maybe_placeholders": False}

WORKLOADS = {
    "python": Workload("python", "standard library"),
    "lark": Workload("lark", "packages' grammars"),
    "json": Workload(
        "json-parser",
        "tree-sitter-c's files",
        json_files,
        NO_PLACEHOLDERS | {"lexer": "basic"},
        earley_characters=100_000,
    ),
    "cel": Workload(
        "cel",
        "its tests",
        cel_expressions,
        POSITIONS | NO_PLACEHOLDERS | {"g_regex_flags": re.M, "priority": "invert"},
        cel_callbacks,
        earley_characters=1500,
    ),
    # With a postlexer, Earley has only the basic lexer, under which these two grammars reject their inputs.
    "gdscript": Workload("gdscript", "our samples", options=NO_PLACEHOLDERS | {"regex": True}, algorithms=("lalr",)),
    "hcl2": Workload("hcl2", options=POSITIONS, hooks=hcl_postlexer, algorithms=("lalr",)),
    "vyper": Workload("vyper", "its library, our samples", hooks=vyper_indenter),
    "ecql": Workload(
        "ecql",
        "its tests",
        lambda: test_strings("pygeofilter", "0.4.0", "tests/test_optimize.py"),
        NO_PLACEHOLDERS,
    ),
    "cql2": Workload("cql2", options=NO_PLACEHOLDERS),
    "pep508": Workload("pep508", "wheels' metadata"),
    "markers": Workload("markers", "wheels' metadata"),
    "beancount": Workload("beancount", options=POSITIONS),
    "dbml": Workload("dbml"),
    "circuitgraph": Workload("circuitgraph", "its netlists"),
    "wdl": Workload("wdl-1.1", options=POSITIONS | NO_PLACEHOLDERS, hooks=wdl_callbacks),
    "latex": Workload(
        "latex",
        "its tests",
        options=NO_PLACEHOLDERS | {"ambiguity": "explicit", "keep_all_tokens": True},
        algorithms=("earley",),
        earley_characters=500,
    ),
    "iri": Workload("iri", "our samples", algorithms=("earley",)),
    "sqlpp": Workload(
        "sqlpp",
        "its tests",
        lambda: test_strings("lark-sqlpp", "0.3", "tests/test_parser.py"),
        algorithms=("earley",),
        earley_characters=1000,
    ),
}
