"""Earley's choice, and `ambiguity="explicit"`."""

import math

import pytest
from forkline_glr.lark import Lark, Tree
from lark.visitors import CollapseAmbiguities
from reference import assert_same_tree

CASES = {
    "operators": ('?start: start "+" start | "(" start ")" | /[0-9]/', "1+(2+3+4)+5"),
    "heads": ('start: a a a\na: "x" | "x" "x" -> two', "xxxxx"),
    "spliced": ('start: _a _a "." b\n_a: b | c\nb: "x"\nc: "x"', "xx.x"),
    "lists": ("start: a+\na: /x/ | /xx/", "xxxx"),
    "kept tokens": ('!start: a a\na: b | c\nb: "x"\nc: "x"', "xx"),
    "nested": ('start: _a\n_a: _b _b\n_b: _c | _c _c\n_c: d | e\nd: "x"\ne: "x"', "xxx"),
    "priorities": ('start: a | b | c\na: "x"\nb.2: "x"\nc.1: "x"', "x"),
    "loops": ('start: a | start start |\na: start | "x"', "xx"),
    "placeholders": ('start: a a\na: [X] "y"?\nX: "x"', "xy"),
    "ignored": ('start: A B | A\nA: /a ?/\nB: / ?b/\n%ignore " "', "a  b"),
    "priority 0": ('start: "," _a | _a* | start _a\n_a.0: X [_a] X* | | [X] "," X?\nX: "x"', ",xxxx,x"),
    "start symbol again": ('start: "a" | start "b"\n%ignore " "', "a b "),
}


@pytest.mark.parametrize(("grammar", "text"), CASES.values(), ids=CASES)
@pytest.mark.parametrize("ambiguity", ["resolve", "explicit"])
@pytest.mark.parametrize("positions", [False, True])
def test_readings_and_their_order(grammar, text, ambiguity, positions):
    assert_same_tree(grammar, text, ambiguity=ambiguity, propagate_positions=positions)


def test_the_basic_lexer_and_a_tree_class():
    class Mine(Tree):
        pass

    tree = assert_same_tree(*CASES["spliced"], ambiguity="explicit", lexer="basic", tree_class=Mine)
    assert (type(tree), tree.data, len(tree.children)) == (Mine, "_ambig", 4)


def test_the_basic_lexer_uses_up_the_priorities_of_terminals():
    grammar = 'start: [start] _U _z z | z z\n_z: z | _z z\nz: _U+ | _U~0..2 | z\n_U.3: "a"'
    assert_same_tree(grammar, "aaa", ambiguity="explicit", lexer="basic")


def test_every_reading_is_there_once():
    tree = Lark('start: start start | "x"', ambiguity="explicit").parse("x" * 7)
    readings = CollapseAmbiguities().transform(tree)
    assert len(readings) == len(set(readings)) == math.comb(12, 6) // 7


def test_a_long_list_beside_an_ambiguity():
    # Copying the list at each item would be past the limit on memory.
    tree = Lark('start: (a | X)+\na: b | c\nb: "y"\nc: "y"\nX: "x"', ambiguity="explicit").parse("y" + "x" * 100_000)
    assert (len(tree.children), tree.children[0].data, tree.children[-1].start_pos) == (100_001, "_ambig", 100_000)
