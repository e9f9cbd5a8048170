"""Trees."""

import pytest
from forkline_glr import Grammar, Ignored, Parser

LISTS = Parser(
    Grammar(r"""
?start: item
?item: WORD | "(" item* ")" -> list
WORD: /[^\s()#]+/
NOTE: /#.*/
%ignore NOTE
%ignore /\s+/
""")
)


def tree_of(text, **options):
    return LISTS.parse(text).tree(**options)


def test_what_a_node_is():
    tree = tree_of("(a ())")
    word, empty = tree
    assert (tree.name, tree.rule, tree.is_token, tree.parent) == ("list", 3, False, None)
    assert (word.name, word.rule, word.is_token, word.children, word.parent) == ("WORD", None, True, [], tree)
    assert (empty.is_token, empty.is_placeholder, len(empty), bool(empty)) == (False, False, 0, True)
    assert (str(tree), repr(tree), repr(word)) == ("(list a (list))", "<Tree (list a (list))>", '<Tree WORD "a">')


def test_places_are_in_characters():
    words = [character * length for length in range(1, 30) for character in "aé語😀"]
    text = "(" + "\n ".join(words) + ")"
    for line, (word, token) in enumerate(zip(words, tree_of(text), strict=True), 1):
        assert token.text == text[token.start : token.end] == word
        assert (token.line, token.column, token.end_line, token.end_column) == (line, 2, line, 2 + len(word))


def test_a_tree_is_a_sequence():
    tree = tree_of("(a b c)")
    assert [it.text for it in (tree[0], tree[-1], *tree[1:], *reversed(tree))] == list("acbccba")
    assert list(tree) == tree.children == tree[:]
    assert tree[1] in tree
    for index in 3, -4, 2**63, -(2**63), 10**30:
        with pytest.raises(IndexError):
            tree[index]
    with pytest.raises(TypeError, match="an int or a slice"):
        tree["a"]
    with pytest.raises(AttributeError):
        tree.name = "other"


def test_equality_goes_by_shape_texts_and_offsets():
    assert len({tree_of("(a (b))"), tree_of("(a (b))")}) == 1
    for other in "(a (c))", "(a  b )", " (a (b))":
        assert tree_of("(a (b))") != tree_of(other)
    assert len({tree_of("(a (b))")[1], tree_of("(é (b))")[1]}) == 1
    assert tree_of("a") != "a"


def test_walks_stay_below_their_node():
    tree = tree_of("((a (b)) c)")
    assert [it.text for it in tree.walk()] == ["((a (b)) c)", "(a (b))", "a", "(b)", "b", "c"]
    assert [it.text for it in tree[0].walk()] == ["(a (b))", "a", "(b)", "b"]
    assert [it.text for it in tree[0][0].walk()] == ["a"]
    assert [it.text for it in tree[0].tokens()] == ["a", "b"]


def test_fold():
    tree = tree_of("((a (b)) c)")
    assert tree.fold(lambda node, values: node.text if node.is_token else values) == [["a", ["b"]], "c"]
    with pytest.raises(ZeroDivisionError):
        tree.fold(lambda node, values: 1 / len(values))


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ({}, "(start (number 1 2))"),
        ({"raw": True}, "(start .. (number 1 2))"),
        ({"placeholders": True}, "(start () (number 1 2))"),
        ({"leaves": ["number"]}, "(start 12)"),
        ({"leaves": "number", "raw": True}, "(start .. 12)"),
    ],
)
def test_every_way_to_a_tree_takes_the_options(options, shown):
    forest = Parser(Grammar('start: [number] ".." [number]\nnumber: /[0-9]/+')).parse("..12")
    for tree in forest.tree(**options), next(forest.trees(**options)), forest.nth(0).tree(**options):
        assert str(tree) == shown
        assert tree[0].is_placeholder == ("placeholders" in options)


def test_the_names_of_leaves():
    templates = Parser(Grammar('start: two{"a"} two{"b"}\ntwo{x}: x x'))
    assert str(templates.parse("aabb").tree(leaves={"two"})) == "(start aa bb)"
    assert str(Parser(Grammar('s = Pair\nPair = "a" "b"\n')).parse("ab").tree(leaves="PAIR")) == "(s ab)"
    with pytest.raises(ValueError, match='there is no rule "WORD"'):
        tree_of("a", leaves=["WORD"])
    with pytest.raises(TypeError):
        tree_of("a", leaves=[1])


def test_ignored_text():
    first, second = tree_of("(é#ü\nb)", ignored=True)
    assert first.ignored_after == second.ignored_before
    assert (first.ignored_before, first.ignored_after[0]) == ([], Ignored("NOTE", "#ü", 2, 4))
    assert tree_of("(é#ü\nb)")[0].ignored_after == []


def test_a_million_nested_brackets():
    depth = 1_000_000
    forest = LISTS.parse("(" * depth + "a" + ")" * depth)
    tree, same = forest.tree(), next(iter(forest))
    assert str(tree) == "(list " * depth + "a" + ")" * depth
    assert (tree == same, hash(tree) == hash(same), tree == same[0]) == (True, True, False)
    assert repr(tree).endswith("...>")
    assert sum(1 for _ in tree.walk()) == tree.fold(lambda node, values: 1 + sum(values)) == depth + 1
    converted = tree.to_nltk()
    for _ in range(depth):
        converted = converted[0]
    assert converted == "a"
