"""Trees, tokens and their positions."""

import copy
import pickle
import re

import lark
import pytest
from forkline_glr.lark import Lark, TextSlice, Token, Tree
from reference import assert_same, assert_same_error, assert_same_tree, every_mode, seen

LANGUAGE = r"""
start: (_statement ";")*
_statement: call | let | block
let: "let" NAME [":" NAME] "=" sum
!block: "{" start "}"
call: NAME "(" [_list{sum}] ")" nothing
nothing:
_list{item}: item ("," item)*
?sum: atom | sum "+" atom -> add | sum "->" atom
?atom: NAME | STRING | call | "(" sum ")" | /[0-9]+/
NAME: /[^\W\d]\w*/
STRING: /"[^"]*"/
%ignore /\s+/
"""
PROGRAM = 'let où = ((1 + 2)) -> "two\nlines";\r\n  f();\n{ g("😀", (x), (h(1))); {}; };\nlet a: b = c;'


@every_mode
@pytest.mark.parametrize("option", ["maybe_placeholders", "keep_all_tokens", "propagate_positions"])
@pytest.mark.parametrize("value", [False, True])
def test_shapes_and_positions(mode, option, value):
    assert_same_tree(LANGUAGE, PROGRAM, **mode, **{option: value})


@every_mode
def test_positions_far_into_a_text(mode):
    assert_same_tree(LANGUAGE, "\n" * 300 + " " * 300 + PROGRAM * 3, **mode, propagate_positions=True)


def test_the_objects_are_larks_own():
    tree = Lark(LANGUAGE, parser="lalr", propagate_positions=True).parse("f(x);")
    assert repr(tree) == repr(lark.Lark(LANGUAGE, parser="lalr").parse("f(x);"))
    assert (type(tree), type(tree.meta), type(tree.children)) == (Tree, lark.tree.Meta, list)
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree


def test_metas_do_not_share_their_attributes():
    outer = Lark('start: a\na: "x"', parser="lalr", propagate_positions=True).parse("x")
    outer.meta.line, outer.meta.note = 7, "mine"
    assert (outer.children[0].meta.line, hasattr(outer.children[0].meta, "note")) == (1, False)


@every_mode
def test_unnamed_tokens_have_larks_names(mode):
    grammar = '!start: "," "if" "<=" /[0-9]/ "x" X "é"\nX: "y"'
    tree = assert_same_tree(grammar, ",if<=1xyé", **mode)
    assert [token.type for token in tree.children] == ["COMMA", "IF", "__ANON_0", "__ANON_1", "__ANON_2", "X", "É"]


@every_mode
def test_which_strings_are_words(mode):
    assert_same_tree('!start: "नमस्ते" "a‿b" "a²" "+="', "नमस्तेa‿ba²+=", **mode)


@every_mode
def test_a_token_that_ends_a_line(mode):
    assert_same_tree("start: LINE+\nLINE: /.*\\n/", "a\n\nbc\n", **mode, propagate_positions=True)


@every_mode
def test_a_lone_surrogate_stays_in_its_token(mode):
    tree = assert_same_tree('start: /[^,]+/ "," /[^,]+/', "a\ud800,\udfffb", **mode)
    assert tree.children == ["a\ud800", "\udfffb"]


@every_mode
@pytest.mark.parametrize(
    ("grammar", "start"), [('_s: "a" B+\nB: "b"', "_s"), ('?s: "a" B\nB: "b"', "s"), ('?s: "a" "b" [C]\nC: "c"', "s")]
)
def test_a_root_that_would_be_inlined(mode, grammar, start):
    assert_same_tree(grammar, "ab", **mode, start=start, propagate_positions=True)


@every_mode
def test_a_filter_for_positions(mode):
    def counts(child):
        return not isinstance(child, Token) or child.type not in ("LPAR", "RPAR", "SEMICOLON")

    assert_same_tree(LANGUAGE, "f((1 + 2), x); g();", **mode, propagate_positions=counts)


@every_mode
def test_a_tree_class(mode):
    class Mine(Tree):
        pass

    assert type(assert_same_tree(LANGUAGE, PROGRAM, **mode, tree_class=Mine, propagate_positions=True)) is Mine


@every_mode
@pytest.mark.parametrize(("start", "text"), [("sum", "1 + f()"), ("call", "f(1)"), ("call", "1"), ("sum", "f(;")])
def test_several_start_symbols(mode, start, text):
    assert_same(lambda kind: kind(LANGUAGE, **mode, start=["sum", "start", "call"]).parse(text, start))


def test_start_symbols_share_their_lookaheads():
    # After `x`, the lexer tries AB too, which follows `x` only under the other start symbol.
    grammar = 'one: x "a" "b"\nother: x AB\nx: "x"\nAB: "ab"'
    assert_same_tree(grammar, "xab", parser="lalr", start="one")
    error = assert_same(lambda kind: kind(grammar, parser="lalr", start=["one", "other"]).parse("xab", "one"))
    assert error.token.type == "AB"


@every_mode
@pytest.mark.parametrize(
    ("flags", "terminal", "text"),
    [
        (re.I, '"if" /x/', "IfX"),
        (re.S, "ESCAPED_STRING", '"a\nb"'),
        (re.M, "/a$\\nb/", "a\nb"),
        (re.X, '/a b/ "d e"', "abd e"),
        (re.A, "/\\w+/ /é/", "aé"),
    ],
)
def test_global_flags(mode, flags, terminal, text):
    grammar = f"start: {terminal}\n%import common.ESCAPED_STRING"
    assert Lark(grammar, **mode, g_regex_flags=flags).parse(text) == lark.Lark(
        grammar, **mode, g_regex_flags=flags
    ).parse(text)
    assert_same_error(grammar, text, **mode)


@every_mode
@pytest.mark.parametrize("text", ["é x", "x²", "a\x1cb", "ab cd"])
@pytest.mark.parametrize("regex", [False, True])
def test_words_and_blanks_of_the_regex_package(mode, text, regex):
    assert_same(lambda kind: kind("start: /\\b\\w+\\b/+\n%ignore /\\s/", **mode, regex=regex).parse(text))


@every_mode
@pytest.mark.parametrize("priority", ["auto", "invert", None])
def test_priorities(mode, priority):
    assert_same_tree('start: A B | AB | C\nA.2: "a"\nB: "b"\nAB: "ab"\nC.-1: /a./', "ab", **mode, priority=priority)


@pytest.mark.parametrize("more", ["", '| "y"', '| "y" | "z"', '| "y" [X]'])
@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_inverting_a_rule_with_several_expansions(parser, more):
    assert_same_tree(f'start: a | b\na.1: "x" {more}\nb: "x"\nX: "!"', "x", parser=parser, priority="invert")


def test_a_slice_keeps_its_place_in_the_text():
    grammar = "start: (WHOLE | REST)+\nWHOLE: /\\b\\w+/\nREST: /\\B\\w+/\n%ignore /\\s/"
    tree = assert_same_tree(grammar, TextSlice("é\nabc def", 3, -1), parser="lalr")
    assert seen(tree.children[0])[1:] == ("REST", "bc", "bc", [3, 5, 2, 2, 2, 4])


def test_every_line_feed_counts():
    # Lark looks for them only in the terminals whose patterns seem able to match one, and misses this.
    tree = Lark('start: A /\\W/ A\nA: "a"', parser="lalr").parse("a\na")
    assert (tree.children[2].line, tree.children[2].column) == (2, 1)
