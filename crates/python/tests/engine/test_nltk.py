"""NLTK's grammars give NLTK's trees."""

import sys
from pathlib import Path

import nltk
import pytest
from forkline_glr import Grammar, ParseError, Parser

WEIGHTED = Path(__file__).parents[4] / "fixtures" / "grammars" / "english-weighted.cfg"
PLAIN = """
% start S
NP -> Det N | NP PP | 'I'
S -> NP VP
VP -> V NP | VP PP
PP -> P NP
Det -> 'an' | 'my' |
N -> 'elephant' | 'pajamas' | "o'clock" | 'N' | '('
V -> 'shot'
P -> 'in'
"""


@pytest.mark.parametrize(
    "sentence", ["I shot an elephant in my pajamas", "I shot pajamas in N in o'clock in (", "elephant shot I"]
)
def test_trees_are_the_chart_parsers(sentence):
    expected = sorted(nltk.ChartParser(nltk.CFG.fromstring(PLAIN)).parse(sentence.split()), key=str)
    for text in sentence, sentence.split():
        assert sorted((tree.to_nltk() for tree in Parser(Grammar(PLAIN)).parse(text)), key=str) == expected


def test_no_tree_is_an_error():
    assert list(nltk.ChartParser(nltk.CFG.fromstring(PLAIN)).parse(["I", "shot"])) == []
    with pytest.raises(ParseError):
        Parser(Grammar(PLAIN)).parse(["I", "shot"])


def test_the_best_tree_is_the_viterbi_parsers():
    words = ["I", "saw", "the", "man", "with", "a", "telescope"]
    [expected] = nltk.ViterbiParser(nltk.PCFG.fromstring(WEIGHTED.read_text(encoding="utf-8"))).parse(words)
    derivation = next(Parser(Grammar.from_file(WEIGHTED)).parse(words).best())
    tree = derivation.tree().to_nltk(probabilistic=True)
    assert type(tree) is nltk.ProbabilisticTree
    assert nltk.Tree.convert(tree) == nltk.Tree.convert(expected) == derivation.tree().to_nltk()
    assert [it.prob() for it in tree.subtrees()] == pytest.approx([it.prob() for it in expected.subtrees()])
    assert [derivation.weight, derivation.tree().weight] == pytest.approx([expected.prob()] * 2)


def test_what_nltk_has_no_counterpart_of():
    parser = Parser(Grammar('start: [A] B C\nA: "a"\nB: "b"\nC: "c"'))
    tree = parser.recover("b").forest.tree(placeholders=True)
    assert tree.to_nltk() == nltk.Tree("start", [None, "b", "C"])
    assert tree[1].to_nltk() == "b"


def test_without_nltk(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk", None)
    with pytest.raises(ImportError, match="nltk"):
        Parser(Grammar("S -> a")).parse("a").tree().to_nltk()
