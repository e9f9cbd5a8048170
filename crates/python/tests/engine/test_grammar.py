"""Reading grammars from texts and files."""

import codecs
from pathlib import Path

import pytest
from forkline_glr import Grammar, GrammarError, LimitError, Parser, Rule

FIXTURES = Path(__file__).parents[4] / "fixtures" / "grammars"


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("textbook", "Word -> a Word | b"),
        ("compact", "S → aS | b"),
        ("lark", 'start: "a"* "b"'),
        ("antlr", "grammar g; s: 'a'* 'b';"),
        ("yacc", "%%\ns: 'a' s | 'b';"),
        ("abnf", 's = *"a" "b"\n'),
        ("ebnf", "s ::= 'a'* 'b'"),
    ],
)
def test_every_notation_is_told_or_named(notation, text):
    for grammar in Grammar(text), Grammar(text, notation=notation):
        assert grammar.notation == notation
        assert [Parser(grammar).recognize(it) for it in ("aab", "aba")] == [True, False]


def test_symbols_and_rules():
    grammar = Grammar("S -> A 'b' [0.25] | [0.75]\nA -> 'a' [1.0]")
    assert (grammar.start, grammar.nonterminals, sorted(grammar.terminals)) == ("S", ("S", "A"), ["a", "b"])
    assert grammar.rules[1:3] == (Rule(1, "S", ("A", "b"), None, 0.25), Rule(2, "S", (), None, 0.75))
    assert repr(grammar) == "<Grammar of S in textbook notation>"
    assert Grammar('start: "a"+ -> many').nonterminals == ("start",)
    assert Grammar('start: "a"+ -> many').rules[1].alias == "many"


def test_start():
    assert Parser(Grammar("A -> Bc; B -> bB | b", start="B")).recognize("bb")
    with pytest.raises(GrammarError, match="Z"):
        Grammar("A -> a", start="Z")


def test_an_augmented_grammar_keeps_its_numbers():
    grammar = Grammar("1) S' -> S\n2) S -> aSS\n3) S -> b", augmented=True)
    assert [rule.number for rule in grammar.rules] == [1, 2, 3]
    derivation = Parser(grammar).parse("abb").nth(0)
    assert (derivation.rules, derivation.tree().rule) == ([1, 2, 3, 3], 2)


def test_terminals_from_a_text_or_a_file():
    file = FIXTURES / "statements-terminals.lark"
    for terminals in file, file.read_text(encoding="utf-8"):
        assert Parser(Grammar.from_file(FIXTURES / "statements.y", terminals=terminals)).recognize("x1 = 42;")


def test_the_options_of_ebnf():
    text = "sum ::= number ('+' number)*  number ::= [0-9]+"
    assert not Parser(Grammar(text)).recognize("1 + 2")
    assert Parser(Grammar(text, skip_blanks=True)).recognize("1 + 2")
    assert "number" in Grammar(text, token_rules=["number"]).terminals


def test_ignore_code():
    text = "grammar g; s: {ready()}? 'a';"
    with pytest.raises(GrammarError):
        Grammar(text)
    assert Parser(Grammar(text, ignore_code=True)).recognize("a")


def test_errors_have_their_places_in_characters():
    text = 'start: "é" item\nitem: "ü" WORD other'
    with pytest.raises(GrammarError, match=r"line 2, column 11: .*WORD") as caught:
        Grammar(text)
    assert (caught.value.line, caught.value.column, caught.value.offset) == (2, 11, text.index("WORD"))
    assert [it.offset for it in caught.value.diagnostics] == [text.index("WORD"), text.index("other")]


def test_a_lone_surrogate_is_an_error_at_its_place():
    with pytest.raises(GrammarError, match="U\\+D800") as caught:
        Grammar("S -> a\r\nS -> \ud800")
    assert (caught.value.line, caught.value.column, caught.value.offset) == (2, 6, 13)


def test_warnings():
    [warning] = Grammar("S -> a\nUnused -> b").warnings
    assert (warning.line, "Unused" in warning.message) == (2, True)
    assert Grammar("S -> a").warnings == ()


def test_limits():
    with pytest.raises(LimitError, match="max_repetition") as caught:
        Grammar('start: "a"~50', max_repetition=10)
    assert (caught.value.allowed, caught.value.needed, caught.value.line) == (10, 50, 1)
    with pytest.raises(LimitError) as caught:
        Grammar("start: " + "(" * 100_000 + '"a"' + ")" * 100_000)
    assert (caught.value.limit, caught.value.option) == ("grammar nesting", None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("path_type", [str, Path])
def test_files_in_unicode(tmp_path, encoding, path_type):
    (tmp_path / "g.cfg").write_bytes("S → 'é' S | ε".encode(encoding))
    assert Grammar.from_file(path_type(tmp_path / "g.cfg")).terminals == ("é",)


def test_a_mark_outweighs_the_encoding_and_is_dropped_from_a_text(tmp_path):
    (tmp_path / "g.cfg").write_bytes(codecs.BOM_UTF16_BE + "S -> 'é'".encode("utf-16-be"))
    assert Grammar.from_file(tmp_path / "g.cfg", encoding="latin-1").terminals == ("é",)
    assert Grammar("\ufeffS -> a").start == "S"


def test_files_in_other_encodings(tmp_path):
    file = tmp_path / "g.cfg"
    file.write_bytes(b"S -> '\x80' '\xe9'")
    with pytest.warns(UnicodeWarning, match="it is read as Windows-1252"):
        assert Grammar.from_file(file).terminals == ("€", "é")
    assert Grammar.from_file(file, encoding="cp1251").terminals == ("Ђ", "й")
    with pytest.raises(UnicodeDecodeError):
        Grammar.from_file(file, encoding="utf-8")
    file.write_bytes("S -> 'é' 'ü' ".encode() + b"'\xf1'")
    with pytest.warns(UnicodeWarning, match="stray bytes"):
        assert Grammar.from_file(file).terminals == ("é", "ü", "ñ")


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        Grammar.from_file(tmp_path / "none.lark")
    assert caught.value.filename == str(tmp_path / "none.lark")


def test_an_error_names_its_file(tmp_path):
    (tmp_path / "main.lark").write_text("start: WORD")
    with pytest.raises(GrammarError, match=r"main\.lark, line 1, column 8"):
        Grammar.from_file(tmp_path / "main.lark")


IMPORTER = "%import words.WORD\nstart: WORD"


def test_imports_lie_beside_the_file_or_in_a_folder(tmp_path):
    (tmp_path / "words.lark").write_bytes('WORD: "é"'.encode("utf-16"))
    (tmp_path / "main.lark").write_text(IMPORTER)
    for grammar in Grammar.from_file(tmp_path / "main.lark"), Grammar(IMPORTER, import_paths=[tmp_path]):
        assert Parser(grammar).recognize("é")
    with pytest.raises(GrammarError, match="words"):
        Grammar(IMPORTER, path=tmp_path / "elsewhere" / "main.lark")


def test_a_loader_stands_in_for_the_disk():
    grammar = Grammar(IMPORTER, path="main.lark", loader=lambda path: f'WORD: "{path.stem}"')
    assert Parser(grammar).recognize("words")


@pytest.mark.parametrize(("raised", "seen"), [(PermissionError, GrammarError), (KeyError, KeyError)])
def test_a_loader_that_fails(raised, seen):
    def loader(path):
        raise raised("not today")

    with pytest.raises(seen, match="not today"):
        Grammar(IMPORTER, path="main.lark", loader=loader)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"notation": "peg"}, ValueError),
        ({"notation": 1}, TypeError),
        ({"start": b"S"}, TypeError),
        ({"augmented": "no"}, TypeError),
        ({"terminals": 1}, TypeError),
        ({"token_rules": "name"}, TypeError),
        ({"import_paths": "folder"}, TypeError),
        ({"max_repetition": -1}, ValueError),
        ({"max_grammar_size": 1.5}, TypeError),
    ],
)
def test_a_wrong_option_is_named(options, error):
    with pytest.raises(error, match=f"{next(iter(options))} must be"):
        Grammar("S -> a", **options)


def test_wrong_types():
    with pytest.raises(TypeError, match="from_file"):
        Grammar(Path("g.lark"))
    with pytest.raises(TypeError):
        Grammar.from_file(0)
