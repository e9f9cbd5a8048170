"""Errors in inputs, grammars and options."""

import pickle
import re

import lark
import pytest
from forkline_glr.lark import (
    GrammarError,
    Lark,
    LarkError,
    LexError,
    TextSlice,
    UnexpectedInput,
    UnsupportedOption,
)
from lark.exceptions import ConfigurationError
from reference import assert_same, assert_same_error, every_mode

GRAMMAR = r"""
start: item+
item: "if" NAME "<=" NAME ";" | "(" item ")" | NAME ";"
NAME: /[a-zé]+/
%ignore /\s+/
"""


@every_mode
@pytest.mark.parametrize(
    "text", ["", " \n", "é;\n if é", "a;\n  ?", "a; )", "(a;", "a;(b;));", "if a <", "a ; ; ?", "😀"]
)
def test_an_input_error(mode, text):
    assert_same_error(GRAMMAR, text, **mode)


@every_mode
def test_the_message_and_the_context(mode):
    text = "a;\nif b ?"
    error = assert_same_error(GRAMMAR, text, **mode)
    assert error.get_context(text) == "if b ?\n     ^\n"
    assert "at line 2 col 6" in str(error)


def test_the_message_spells_unnamed_terminals():
    assert '* "<="' in str(assert_same_error(GRAMMAR, "if b ?", parser="lalr"))


@every_mode
@pytest.mark.parametrize("text", ["(x;", "if x y", "if x <= ;"])
def test_matching_examples(mode, text):
    examples = {"open": ["(a;"], "no sign": ["if a b"]}

    def label(kind):
        parser = kind(GRAMMAR, **mode)
        with pytest.raises(UnexpectedInput) as caught:
            parser.parse(text)
        return caught.value.match_examples(parser.parse, examples)

    assert_same(label)


@every_mode
@pytest.mark.parametrize("text", [b"a;", None, 7, ["a", ";"]])
def test_an_input_that_is_no_text(mode, text):
    with pytest.raises(TypeError):
        Lark(GRAMMAR, **mode).parse(text)


def test_the_dynamic_lexer_takes_only_a_whole_slice():
    assert Lark(GRAMMAR).parse(TextSlice("a;", 0, 2)) == Lark(GRAMMAR).parse("a;")
    with pytest.raises(TypeError):
        Lark(GRAMMAR).parse(TextSlice("a;b;", 0, 2))


@every_mode
@pytest.mark.parametrize("grammar", ["start: (", "start: a", 'other: "a"', 'start: "a"\nstart: "b"', "start: /a*/", ""])
def test_a_grammar_error_has_larks_class(mode, grammar):
    with pytest.raises(LarkError) as theirs:
        lark.Lark(grammar, **mode)
    with pytest.raises(type(theirs.value)):
        Lark(grammar, **mode)


def test_a_grammar_error_has_its_place():
    with pytest.raises(GrammarError, match=r"`B` is not defined\n.*<string>:2:4"):
        Lark("start: a\na: B")
    with pytest.raises(LexError, match=r"never closed\n.*:1:9"):
        Lark("start: /(a/")
    with pytest.raises(GrammarError, match="reduce/reduce"):
        Lark('start: a | b\na: "x"\nb: "x"', parser="lalr")


def test_a_table_that_goes_round_is_an_error():
    # The priority makes it reduce the empty rule for ever, and so Lark never ends.
    with pytest.raises(LarkError, match="keeps reducing"):
        Lark('start: a start "y" | b "x"\na.2:\nb:', parser="lalr").parse("x")


@pytest.mark.parametrize(
    "options",
    [
        {"parser": "cyk"},
        {"parser": None},
        {"lexer": "dynamic_complete"},
        {"ambiguity": "forest"},
        {"use_bytes": True},
        {"strict": True},
        {"edit_terminals": print},
        {"_plugins": {"LexerThread": object}},
        {"g_regex_flags": re.DEBUG},
    ],
)
def test_a_refused_option_is_named(options):
    [name] = options
    with pytest.raises(UnsupportedOption, match=f"`{name}`") as caught:
        Lark(GRAMMAR, **options)
    assert pickle.loads(pickle.dumps(caught.value)).option == name


@pytest.mark.parametrize("pattern", ["[[:alpha:]]", "a{e<=1}", "(?(?=a)a|b)", r"a\Kb", r"\X"])
def test_the_regex_packages_own_syntax_is_refused(pattern):
    with pytest.raises(UnsupportedOption, match="`regex`"):
        Lark(f"start: /{pattern}/", regex=True)


def test_options_that_cannot_matter_are_accepted(tmp_path):
    cache = tmp_path / "cache"
    parser = Lark(GRAMMAR, parser="lalr", cache=str(cache), cache_grammar=True, debug=True, ordered_sets=False)
    assert parser.parse("a;") == lark.Lark(GRAMMAR).parse("a;")
    assert not cache.exists()


@pytest.mark.parametrize(
    "options",
    [
        {"unknown": 1},
        {"parser": "peg"},
        {"lexer": "contextual"},
        {"parser": "lalr", "lexer": "dynamic"},
        {"parser": "lalr", "ambiguity": "explicit"},
        {"ambiguity": "all"},
        {"priority": "low"},
        {"propagate_positions": "yes"},
        {"transformer": lark.Transformer()},
        {"lexer": "dynamic", "postlex": object()},
    ],
)
@pytest.mark.parametrize("kind", [Lark, lark.Lark])
def test_options_that_lark_refuses(kind, options):
    with pytest.raises(ConfigurationError):
        kind(GRAMMAR, **options)


@every_mode
@pytest.mark.parametrize("start", [None, "NAME"])
def test_a_start_symbol_must_be_chosen(mode, start):
    with pytest.raises(ConfigurationError, match="start"):
        Lark(GRAMMAR, **mode, start=["start", "item"]).parse("a;", start)
