"""Counting, listing and choosing among readings."""

import math
import random
from itertools import islice

import pytest
from forkline_glr import AmbiguityError, Grammar, LimitError, Loop, LoopError, Parser

PAIRS = Parser(Grammar("S -> SS | b"))


def catalan(number):
    return math.comb(2 * number, number) // (number + 1)


@pytest.mark.parametrize("length", [1, 2, 5, 37, 38, 80])
def test_the_count_is_an_exact_int(length):
    forest = PAIRS.parse("b" * length)
    assert (type(forest.count()), forest.count()) == (int, catalan(length - 1))
    assert forest.is_ambiguous == (length > 2)


def test_numbers_too_long_for_str():
    forest = Parser(Grammar("S -> S X | ε; X -> A | B; A -> a; B -> a")).parse("a" * 20_000)
    assert forest.count() == 2**20_000
    assert {it.name for it in forest.nth(2**20_000 - 1).tree().walk()} == {"S", "X", "B", "a"}


def test_all_ways_of_listing_agree():
    forest = PAIRS.parse("b" * 6)
    derivations = list(forest.derivations())
    assert len(set(derivations)) == 42
    assert [forest.nth(index) for index in range(-42, 42)] == derivations * 2
    assert [it.tree() for it in derivations] == list(forest.trees()) == list(forest)


def test_listing_is_lazy():
    forest = PAIRS.parse("b" * 60)
    derivations = forest.derivations()
    assert iter(derivations) is derivations
    assert list(islice(derivations, 3)) == [forest.nth(index) for index in range(3)]


def test_an_iterator_stays_at_its_end():
    trees = iter(PAIRS.parse("b"))
    assert (len(list(trees)), list(trees)) == (1, [])


@pytest.mark.parametrize("index", [2, -3, 2**64, 10**5000, -(10**5000)], ids=range(5))
def test_an_index_out_of_range(index):
    with pytest.raises(IndexError):
        PAIRS.parse("bbb").nth(index)


@pytest.mark.parametrize("index", [None, 1.0, "1"])
def test_an_index_of_the_wrong_type(index):
    with pytest.raises(TypeError):
        PAIRS.parse("bbb").nth(index)


def test_a_derivation():
    parser = Parser(Grammar("S → aSa | bSb | ε"))
    derivation = parser.parse("abba").nth(0)
    assert (derivation.rules, str(derivation), repr(derivation)) == ([1, 2, 3], "1 2 3", "<Derivation 1 2 3>")
    assert derivation == parser.parse("abba").nth(0) != parser.parse("baab").nth(0)
    assert derivation != Parser(Grammar("S → xSx | ySy | ε")).parse("xyyx").nth(0)
    assert derivation != "1 2 3"


def test_a_seed_gives_the_commands_draws():
    # From `forkline parse 'S -> SS | b' bbbbbbbb --sample 3 --seed 42`, which later releases keep.
    drawn = ["111121112222222", "112211212122122", "111121122221222"]
    samples = PAIRS.parse("b" * 8).samples(42)
    assert [str(it).replace(" ", "") for it in islice(samples, 3)] == drawn


def test_without_a_seed_the_module_random_picks_one():
    forest = PAIRS.parse("b" * 60)
    random.seed(1)
    first, second = next(forest.samples()), next(forest.samples())
    random.seed(1)
    assert next(forest.samples()) == first != second


@pytest.mark.parametrize(("seed", "error"), [(-1, ValueError), (2**64, ValueError), ("1", TypeError)])
def test_a_wrong_seed(seed, error):
    with pytest.raises(error, match="seed must be"):
        PAIRS.parse("b").samples(seed)


def test_the_best_come_first():
    forest = Parser(Grammar("S -> N [0.25] | V [0.75]\nN -> 'duck'\nV -> 'duck'")).parse("duck")
    assert [(it.tree()[0].name, it.weight) for it in forest.best()] == [("V", 0.75), ("N", 0.25)]


def test_the_logarithm_does_not_underflow():
    derivation = Parser(Grammar("S -> S 'a' [0.5] | 'a' [0.5]")).parse(["a"] * 2000).nth(0)
    assert (derivation.weight, derivation.log_weight) == (0, pytest.approx(-2000 * math.log(2)))


def test_ambiguities():
    forest = Parser(Grammar("E -> E - E | ( E ) | é")).parse("é -\n(é - é - é)")
    [spot] = forest.ambiguities()
    assert (spot.name, spot.text, spot.start, spot.end, spot.line, spot.column) == ("E", "é - é - é", 5, 14, 2, 2)
    assert [it.tree()[1].start for it in spot.readings()] == [7, 11]
    assert repr(spot) == "<Ambiguity of E at 5:14>"
    with pytest.raises(AmbiguityError, match="this E has more than one reading") as caught:
        forest.tree()
    assert (caught.value.offset, caught.value.line, caught.value.column) == (5, 2, 2)
    assert PAIRS.parse("bb").ambiguities() == []


def test_readings_are_lazy():
    [spot] = Parser(Grammar("start: /a+/+"), lexer="all").parse("a" * 60).ambiguities()
    assert len(set(islice(spot.readings(), 5))) == 5


def test_a_loop():
    forest = Parser(Grammar("S -> é A; A -> A | a")).parse("é a")
    with pytest.raises(LoopError, match="column 3: this A derives itself") as caught:
        forest.count()
    assert caught.value.offset == 2
    assert forest.loops() == [Loop(("A",), (2,), 2, 3)]
    assert [it.rules for it in forest.derivations()] == [forest.nth(-1).rules] == [[1, 3]]
    assert [it.rules for it in islice(forest.best(), 3)] == [[1, 3], [1, 2, 3], [1, 2, 2, 3]]
    assert [forest.without_loops().count(), forest.without_loops(3).count()] == [1, 4]
    assert forest.without_loops().loops() == []
    with pytest.raises(ValueError, match="unroll must be"):
        forest.without_loops(-1)


def test_a_loop_that_gains_has_no_best():
    with pytest.raises(LoopError, match="gains weight"):
        Parser(Grammar("S -> S [2.0] | 'a' [1.0]")).parse("a").best()


def test_priorities():
    forest = Parser(Grammar("start: name | word\nname: /[a-z]+/\nword.2: /[a-z]+/")).parse("hi")
    assert (forest.count(), str(forest.prioritized().tree())) == (2, "(start (word hi))")


def test_a_tree_far_larger_than_its_forest():
    doubling = "\n".join(f"Level{it} -> Level{it + 1} Level{it + 1}" for it in range(40)) + "\nLevel40 -> ε"
    with pytest.raises(LimitError, match="max_expansion"):
        list(Parser(Grammar(doubling), max_expansion=1000).parse(""))


def test_a_repr_is_short():
    assert repr(PAIRS.parse("bb")) == '<Forest of "bb">'
    forest = Parser(Grammar("S -> S é | é")).parse("é" * 5000)
    assert all(len(repr(it)) < 250 for it in (forest, forest.nth(0), forest.tree()))
