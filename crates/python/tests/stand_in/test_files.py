"""Grammars from files and packages, imports, and saved parsers."""

import copy
import io
import pickle
import subprocess
import sys
import zipfile

import lark
import pytest
from forkline_glr.lark import GrammarError, Lark, Tree, UnsupportedOption
from lark.exceptions import ConfigurationError
from lark.indenter import PythonIndenter
from lark.reconstruct import Reconstructor
from reference import assert_same, assert_same_tree

# What the first version of `save` wrote, with protocol 0. It must load in every later one.
FIRST_FORMAT = (
    b"(dVformat\nVforkline-glr Lark 1\ns"
    b"Vgrammar\nVstart: A+\\u000a%import .parts.A\ns"
    b"Voptions\n(dVparser\nVlalr\nsVsource_path\nV/gone/main.lark\nss"
    b'Vfiles\n(d(Vparts.lark\nV/gone/main.lark\nt(V/gone/parts.lark\nVA: "a"\ntss.'
)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def run(script, folder):
    done = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_relative_imports(tmp_path):
    files = {
        "main.lark": "start: a\n%import .sub.one.a",
        "sub/one.lark": "a: b\n%import .two.b",
        "sub/two.lark": "b: /é/",
    }
    write(tmp_path, files)
    tree = assert_same(lambda kind: kind.open("main.lark", rel_to=str(tmp_path / "script.py")).parse("é"))
    assert tree.children[0].children[0].data == "sub__one__b"


def test_import_paths_come_first_even_for_common(tmp_path):
    write(tmp_path, {"first/common.lark": 'INT: "one"', "first/own.lark": 'A: "first"', "own.lark": 'A: "beside"'})
    options = {"source_path": str(tmp_path / "main.lark"), "import_paths": [tmp_path / "none", str(tmp_path / "first")]}
    assert_same_tree("start: INT A\n%import common.INT\n%import .own.A", "onefirst", **options)


def test_a_loader_and_its_exceptions():
    def load(folder, name):
        if name != "mine.lark":
            raise {"common.lark": OSError}.get(name, ZeroDivisionError)
        return "somewhere", "A: INT\n%import common.INT"

    assert_same_tree("start: A\n%import mine.A", "12", import_paths=[load])
    with pytest.raises(ZeroDivisionError):
        Lark("start: A\n%import other.A", import_paths=[load])


def test_a_missing_file_and_a_circle(tmp_path):
    write(tmp_path, {"a.lark": "start: b\n%import .b.b", "b.lark": "b: start\n%import .a.start"})
    with pytest.raises(FileNotFoundError, match=r"nowhere\.lark"):
        Lark("start: A\n%import nowhere.A")
    with pytest.raises(GrammarError, match="imports itself"):
        Lark.open(tmp_path / "a.lark")


def test_a_grammar_in_a_string_lies_beside_the_script(tmp_path):
    script = "from forkline_glr.lark import Lark\nprint(Lark('start: A\\n%import .parts.A').parse('a').children)"
    write(tmp_path, {"app/main.py": script, "app/parts.lark": 'A: "a"'})
    assert run("app/main.py", tmp_path) == "[Token('A', 'a')]"


def test_a_zipped_package_that_builds_its_parser_as_it_is_imported(tmp_path):
    build = "from forkline_glr.lark import Lark\nparser = Lark.open_from_package('app.data', 'main.lark', ['grammars'])"
    with zipfile.ZipFile(tmp_path / "app.zip", "w") as archive:
        archive.writestr("app/__init__.py", build)
        archive.writestr("app/data/__init__.py", "")
        archive.writestr("app/data/grammars/main.lark", "start: A B\n%import .one.A\n%import two.B")
        archive.writestr("app/data/grammars/one.lark", 'A: "a"')
        archive.writestr("app/data/grammars/two.lark", 'B: "b"')
    write(
        tmp_path,
        {"main.py": "import sys\nsys.path.append('app.zip')\nimport app\nprint(*app.parser.parse('ab').children)"},
    )
    assert run("main.py", tmp_path) == "a b"


def test_larks_own_python_grammar():
    def use(kind):
        options = {"parser": "lalr", "start": "file_input", "postlex": PythonIndenter(), "propagate_positions": True}
        with open(__file__, encoding="utf-8") as file:
            return kind.open_from_package("lark", "python.lark", ["grammars"], **options).parse(file.read())

    assert len(list(assert_same(use).find_data("funcdef"))) > 10


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_a_saved_parser_needs_no_files(tmp_path, parser):
    write(tmp_path, {"main.lark": 'start: A "," [A]\n%import .parts.A', "parts.lark": 'A: "a"'})
    original, file = Lark.open(tmp_path / "main.lark", parser=parser, keep_all_tokens=True), io.BytesIO()
    original.save(file)
    (tmp_path / "parts.lark").unlink()
    copies = Lark.load(io.BytesIO(file.getvalue())), pickle.loads(pickle.dumps(original)), copy.deepcopy(original)
    assert [it.parse("a,") for it in copies] == [Tree("start", ["a", ",", None])] * 3


def test_the_first_saved_format():
    assert Lark.load(io.BytesIO(FIRST_FORMAT)).parse("aa") == Tree("start", ["a", "a"])


def test_what_lark_has_saved_or_compiled_is_refused():
    theirs, file = lark.Lark('start: "a"', parser="lalr"), io.BytesIO()
    theirs.save(file)
    with pytest.raises(ConfigurationError, match="from its grammar"):
        Lark.load(io.BytesIO(file.getvalue()))
    with pytest.raises(UnsupportedOption, match="`grammar`"):
        Lark(theirs.grammar)


def test_larks_descriptions_of_the_grammar():
    grammar, options = 'start: "(" A+ ")"\nA.2: /a/\n%ignore " "', {"maybe_placeholders": False, "priority": "invert"}
    ours, theirs = Lark(grammar, **options), lark.Lark(grammar, **options)
    assert isinstance(ours, lark.Lark)
    assert (ours.rules, repr(ours.terminals), repr(ours)) == (theirs.rules, repr(theirs.terminals), repr(theirs))
    assert (ours.ignore_tokens, ours.get_terminal("A").priority) == (theirs.ignore_tokens, -2)
    assert Reconstructor(ours).reconstruct(ours.parse("( a )")) == "(a)"


def test_a_subclass_keeps_its_own_names():
    class Mine(Lark):
        def _parse(self, text):
            return self.parse(text).children

        _start = _setup = None

    assert Mine("start: /a/")._parse("a") == ["a"]


def test_the_package_needs_lark_only_for_this_module(tmp_path):
    script = (
        "import sys\nsys.modules['lark'] = None\nimport forkline_glr\n"
        "try:\n import forkline_glr.lark\nexcept ImportError as error:\n print(error)"
    )
    write(tmp_path, {"main.py": script})
    assert "forkline-glr[lark]" in run("main.py", tmp_path)
