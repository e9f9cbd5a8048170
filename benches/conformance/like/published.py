"""Other people's Lark grammars, and the inputs that come with them."""

import sysconfig
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import packages
from like import embedded, library
from like.question import Grammar

SAMPLES = Path(__file__).parents[1] / "samples"

# Inputs by where they are from.
Texts = dict[str, str]
# Fetches a package when it is first needed.
Package = Callable[[], Path]


@dataclass(frozen=True)
class Published:
    package: Package
    path: str
    start: str = "start"
    inputs: Callable[[], Texts] = dict
    newline: str | None = None
    import_path: str | None = None
    indenter: tuple[str, str] | None = None
    # Takes the grammar's text out of `path`, where that is a Python file.
    extract: Callable[[Path], str] | None = None

    def grammar(self, name: str) -> Grammar:
        file = self.package() / self.path
        if self.extract:
            file = embedded.as_file(name, self.extract(file))
        import_paths = (self.package() / self.import_path,) if self.import_path else ()
        indenter = (self.package() / self.indenter[0], self.indenter[1]) if self.indenter else None
        return Grammar(name, file, self.start, self.newline, import_paths, indenter)


def wheel(name: str, version: str) -> Package:
    return partial(packages.pypi, name, version)


def examples() -> Path:
    return library.source() / "examples"


BEANCOUNT = wheel("beancount-parser", "1.2.3")
CEL = wheel("cel-python", "0.5.0")
CIRCUITS = wheel("circuitgraph", "0.2.1")
DBML = wheel("lark-dbml", "0.7.0")
FILTERS = wheel("pygeofilter", "0.4.0")
GODOT = wheel("gdtoolkit", "4.5.0")
HCL = wheel("python-hcl2", "8.3.0")
IRI = wheel("rfc3987-syntax", "1.1.0")
POETRY = wheel("poetry-core", "2.5.0")
SQLPP = wheel("lark-sqlpp", "0.3")
SYMPY = wheel("sympy", "1.14.0")
VYPER = wheel("vyper", "0.4.3")
WDL = wheel("miniwdl", "1.16.0")


def files(paths: Iterable[Path]) -> Texts:
    texts = {}
    for path in sorted(paths):
        try:
            texts[str(path)] = path.read_text(encoding="utf-8-sig") + "\n"
        except UnicodeDecodeError:
            print(f"{path} is not UTF-8, and is left out")
    return texts


def sample(name: str, separator: str) -> Texts:
    parts = (SAMPLES / name).read_text(encoding="utf-8").split(separator)
    return {f"{name}, part {number}": text for number, text in enumerate(parts, 1) if text}


def standard_library(every: int) -> Texts:
    library = Path(sysconfig.get_path("stdlib"))
    return files(sorted(path for path in library.rglob("*.py") if "site-packages" not in path.parts)[::every])


def grammar_files() -> Texts:
    return files(path for package in (library.wheel, CEL, IRI, GODOT, VYPER) for path in package().rglob("*.lark"))


def netlists() -> Texts:
    return files(path for path in CIRCUITS().rglob("*.v") if path.stat().st_size < 20_000)


def requirements(markers_only: bool) -> Texts:
    """Poetry ships no inputs, but the metadata of other wheels is in its language."""
    metadata = files(path for package in (CEL, FILTERS, VYPER, WDL) for path in package().glob("*.dist-info/METADATA"))
    lines = [line for text in metadata.values() for line in text.splitlines() if line.startswith("Requires-Dist: ")]
    texts = [line.partition(";" if markers_only else ":")[2].strip() for line in lines]
    return {text: text for text in texts if text}


def formulas() -> Texts:
    return embedded.strings(SYMPY() / "sympy/parsing/tests/test_latex_lark.py")


def example(script: str, start: str = "start", newline: str | None = None) -> Published:
    """A script of Lark's examples, whose other strings serve as inputs."""
    return Published(
        examples, script, start, lambda: embedded.strings(examples() / script), newline, extract=embedded.lark_grammar
    )


def wdl(version: str) -> Published:
    return Published(WDL, "WDL/_grammar.py", "document", extract=partial(embedded.wdl_grammar, version))


def published(every: int) -> dict[str, Published]:
    """The grammars by name. Python's has one in `every` files of the standard library as input."""
    modules, gdscript = partial(standard_library, every), partial(sample, "gdscript.txt", "---\n")
    return {
        "python": Published(library.wheel, "lark/grammars/python.lark", "file_input", modules, "_NEWLINE"),
        "lark": Published(library.wheel, "lark/grammars/lark.lark", "start", grammar_files),
        "cel": Published(CEL, "celpy/cel.lark", "expr", partial(sample, "cel.txt", "\n")),
        "iri": Published(IRI, "rfc3987_syntax/syntax_rfc3987.lark", "iri_reference", partial(sample, "iri.txt", "\n")),
        "gdscript": Published(
            GODOT,
            "gdtoolkit/parser/gdscript.lark",
            "start",
            gdscript,
            "_NL",
            indenter=("gdtoolkit/parser/gdscript_indenter.py", "GDScriptIndenter"),
        ),
        "gdscript-comments": Published(GODOT, "gdtoolkit/parser/comments.lark", "start", gdscript),
        "vyper": Published(
            VYPER,
            "vyper/ast/grammar.lark",
            "module",
            lambda: files(VYPER().rglob("*.vy*")) | sample("vyper.txt", "---\n"),
            "_NEWLINE",
        ),
        "hcl2": Published(HCL, "hcl2/hcl2.lark"),
        "latex": Published(SYMPY, "sympy/parsing/latex/lark/grammar/latex.lark", "latex_string", formulas),
        "ecql": Published(FILTERS, "pygeofilter/parsers/ecql/grammar.lark", import_path="pygeofilter/parsers"),
        "cql2": Published(FILTERS, "pygeofilter/parsers/cql2_text/grammar.lark", import_path="pygeofilter/parsers"),
        "pep508": Published(POETRY, "poetry/core/version/grammars/pep508.lark", inputs=partial(requirements, False)),
        "markers": Published(POETRY, "poetry/core/version/grammars/markers.lark", inputs=partial(requirements, True)),
        "beancount": Published(BEANCOUNT, "beancount_parser/grammar/beancount.lark"),
        "dbml": Published(DBML, "lark_dbml/dbml.lark"),
        "sqlpp": Published(SQLPP, "lark_sqlpp/sqlpp.lark"),
        "circuitgraph": Published(CIRCUITS, "circuitgraph/parsing/verilog.lark", inputs=netlists),
        **{f"wdl-{version}": wdl(version) for version in ("draft-2", "1.0", "1.1", "1.2")},
        "python2": Published(examples, "advanced/python2.lark", "file_input", modules, "_NEWLINE"),
        "template-lark": Published(examples, "advanced/template_lark.lark", inputs=grammar_files),
        "verilog": Published(examples, "grammars/verilog.lark", inputs=netlists),
        "storage": Published(
            examples, "composition/storage.lark", inputs=lambda: files(examples().glob("composition/*.txt"))
        ),
        "csv": Published(examples, "composition/csv.lark"),
        "json": Published(examples, "composition/json.lark"),
        "json-standalone": Published(examples, "standalone/json.lark"),
        "multiples": Published(examples, "relative-imports/multiples.lark"),
        "negative-priority": Published(examples, "tests/negative_priority.lark"),
        "no-newline-at-end": Published(examples, "tests/no_newline_at_end.lark"),
        "calc": example("calc.py"),
        "fruitflies": example("fruitflies.py", "sentence"),
        "indented-tree": example("indented_tree.py", newline="_NL"),
        "json-parser": example("json_parser.py"),
        "turtle": example("turtle_dsl.py"),
        "conf-earley": example("advanced/conf_earley.py"),
        "conf-lalr": example("advanced/conf_lalr.py"),
        "create-ast": example("advanced/create_ast.py"),
        "dynamic-complete": example("advanced/dynamic_complete.py"),
        "prioritizer": example("advanced/prioritizer.py"),
        "py3to2": replace(example("advanced/py3to2.py", "template_start", "_NEWLINE"), import_path="../lark/grammars"),
        "qscintilla-json": example("advanced/qscintilla_json.py", "anons"),
        "templates": example("advanced/templates.py"),
        "forest-transformer": example("advanced/tree_forest_transformer.py", "sentence"),
    }
