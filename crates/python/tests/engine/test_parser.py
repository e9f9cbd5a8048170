"""Parsers: their options, their inputs, rejections, recovery and completion."""

import pytest
from forkline_glr import Completion, Grammar, GrammarError, LimitError, ParseError, Parser, Repair

BRACKETS = Parser(Grammar("S -> ( S ) | x"))
WORDS = Parser(Grammar('start: WORD ("," WORD)*\nWORD: /[^\\s,;]+/\n%ignore /\\s+/'))
ENGLISH = Parser(Grammar("S -> N V | N V N\nN -> 'dogs' | 'New York' | 'élans'\nV -> 'see' | 'bark'"))


def rejection(parser, text):
    with pytest.raises(ParseError) as caught:
        parser.parse(text)
    return caught.value


@pytest.mark.parametrize(
    ("like", "grammar", "left_side"),
    [
        ("lark", 'start: start "-" start | "n"', "n-n"),
        ("lark-lalr", 'start: start "-" start | "n"', "n"),
        ("bison", "%%\ne: e '-' e | 'n';", "n"),
        ("antlr", "grammar g; e: x y; x: 'n' | 'n' '-' 'n'; y: ('-' 'n')+;", "n"),
    ],
)
def test_like_leaves_the_tools_reading(like, grammar, left_side):
    assert Parser(Grammar(grammar)).parse("n-n-n").count() == 2
    parser = Parser(Grammar(grammar), like=like)
    for text in "n-n-n", list("n-n-n"):
        tree = parser.parse(text).tree()
        assert tree[0].text.replace(" ", "") == left_side
    assert next(rule for rule in parser.rules if rule.number == tree.rule).lhs == tree.name


def test_kind_and_driver():
    # The textbook's grammar that is LALR(1) and not SLR(1).
    grammar = Grammar("S -> L = R | R; L -> * R | id; R -> L")
    for kind in "lalr", "lr1":
        assert Parser(grammar, kind=kind, driver="lr").recognize("* id = id")
    for kind in "lr0", "slr":
        with pytest.raises(GrammarError, match="conflicts"):
            Parser(grammar, kind=kind, driver="lr")
        assert Parser(grammar, kind=kind, driver="reference", fast_path=False).recognize("* id = id")


def test_lexer():
    grammar = Grammar('start: sign NUM\nsign: "-" |\nNUM: /-?[0-9]+/')
    assert [Parser(grammar, lexer=it).parse("-7").count() for it in (None, "longest", "each")] == [1, 1, 2]
    assert Parser(Grammar("start: /a+/+"), lexer="all").parse("aaa").count() == 4
    assert Parser(grammar, lexer="words").recognize("- NUM")


def test_precedence():
    grammar = Grammar("%left '-'\n%%\ne: e '-' e | 'n';")
    assert [Parser(grammar, precedence=it).parse("n-n-n").count() for it in (True, False)] == [1, 2]


def test_indent():
    grammar = Grammar(
        "start: item+\nitem: /[a-z]/ _NL (_INDENT item+ _DEDENT)?\n_NL: /(\\n *)+/\n%declare _INDENT _DEDENT\n"
    )
    assert str(Parser(grammar, indent=True).parse("a\n b\nc\n").tree()) == "(start (item a (item b)) (item c))"


@pytest.mark.parametrize("method", ["parse", "recognize", "recover", "complete"])
def test_a_limit_is_no_rejection(method):
    with pytest.raises(LimitError, match="raise it with max_input_size") as caught:
        getattr(Parser(Grammar("S -> SS | é"), max_input_size=3), method)("éé")
    assert (caught.value.limit, caught.value.allowed, caught.value.needed) == ("input size", 3, 4)


def test_other_limits():
    with pytest.raises(LimitError, match="max_memory"):
        Parser(Grammar("S -> SS | b"), max_memory=100_000).parse("b" * 300)
    with pytest.raises(LimitError, match="max_lr1_states"):
        Parser(BRACKETS.grammar, kind="lr1", max_lr1_states=2)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"like": "yacc"}, ValueError),
        ({"kind": "ll"}, ValueError),
        ({"lexer": True}, TypeError),
        ({"indent": "yes"}, TypeError),
        ({"max_memory": "4G"}, TypeError),
        ({"max_memory": 10**30}, ValueError),
        ({"max_input_size": 2**31}, ValueError),
    ],
)
def test_a_wrong_option_is_named(options, error):
    with pytest.raises(error, match=f"{next(iter(options))} must be"):
        Parser(BRACKETS.grammar, **options)


def test_a_parser_needs_a_grammar():
    with pytest.raises(TypeError, match="Grammar"):
        Parser("S -> a")


def test_a_rejection_has_its_place_in_characters():
    error = rejection(WORDS, "é😀,\n ü ,, b")
    assert (error.offset, error.line, error.column, error.word_index) == (8, 2, 5, None)
    assert (error.found, error.expected) == (",", ("WORD",))
    assert str(error) == 'line 2, column 5: found ",", expected WORD'
    assert "2 |  ü ,, b\n  |     ^" in error.report


def test_the_end_of_input():
    error = rejection(BRACKETS, "(x")
    assert (error.offset, error.found, error.expected) == (2, "$end", (")",))
    assert rejection(BRACKETS, "x)").expected == ("$end",)
    assert rejection(BRACKETS, "").offset == 0


def test_surrogates_and_nul_stay_in_place():
    text = "a\ud800,\0,\udfff\udfff"
    assert [(it.text, it.start) for it in WORDS.parse(text).tree()] == [("a\ud800", 0), ("\0", 3), ("\udfff" * 2, 5)]
    error = rejection(BRACKETS, "(\ud800")
    assert (error.found, error.offset) == ("\ud800", 1)


def test_a_list_is_not_cut_again():
    forest = ENGLISH.parse(["élans", "see", "New York"])
    assert forest.text == "élans see New York"
    assert [(it.start, it.end) for it in forest.tree()] == [(0, 5), (6, 9), (10, 18)]
    assert ENGLISH.recognize(iter(["dogs", "bark"]))
    assert not ENGLISH.recognize(("dogs bark",))
    assert Parser(Grammar("S -> aS | ε")).parse([]).count() == 1


@pytest.mark.parametrize(
    ("words", "index", "found", "expected"),
    [
        (["élans", "meow"], 1, "meow", {"see", "bark"}),
        (["see", "meow"], 0, "see", {"dogs", "New York", "élans"}),
        (["dogs", "bark", "$end"], 2, "$end", {"$end", "dogs", "New York", "élans"}),
        (["dogs", "\ud800", "see"], 1, "\ud800", {"see", "bark"}),
        (["dogs"], 1, "$end", {"see", "bark"}),
    ],
)
def test_the_first_wrong_word_is_reported(words, index, found, expected):
    error = rejection(ENGLISH, words)
    assert (error.word_index, error.found, set(error.expected)) == (index, found, expected)
    assert " ".join(words)[error.offset :] == " ".join(words[index:])


def test_a_word_can_be_several_terminals():
    assert Parser(Grammar("%token a\n%%\ns: a | 'a';")).parse(["a"]).count() == 2


def test_tokens_of_another_lexer():
    tree = WORDS.parse([("WORD", "a, b"), ",", ("WORD", ""), ",", "WORD"]).tree()
    assert [(it.name, it.text) for it in tree] == [("WORD", "a, b"), ("WORD", ""), ("WORD", "WORD")]
    with pytest.raises(ValueError, match='word 1: there is no terminal "NAME"'):
        WORDS.parse(["WORD", ("NAME", "a")])
    with pytest.raises(ValueError, match="word 0: a word cannot be empty"):
        WORDS.parse([""])


@pytest.mark.parametrize("method", ["parse", "recognize", "recover", "complete"])
@pytest.mark.parametrize("text", [None, 1, b"x", b"", bytearray(b"x"), [1], [["x"]], [("x",)], [("x", 1)]])
def test_an_input_of_the_wrong_type(method, text):
    with pytest.raises(TypeError, match="must be a str"):
        getattr(BRACKETS, method)(text)


def test_recovery():
    forest, [missing, stray] = WORDS.recover("é, a, b ü, c, d, e,\nf, ; g")
    assert (missing.offset, missing.line, missing.column, missing.found) == (8, 1, 9, "ü")
    assert set(missing.expected) == {",", "$end"}
    assert [(it.kind, it.text) for it in missing.repairs] == [("insert", ",")]
    assert 'repaired by inserting ","' in str(missing)
    assert (stray.line, stray.column, stray.repairs) == (2, 4, (Repair("delete", ";", 23, 24),))
    assert "".join(it.text for it in forest.tree()) == "éabücdefg"


def test_a_sentence_needs_no_repair():
    recovery = BRACKETS.recover("(x)")
    assert (recovery.forest.tree(), recovery.mistakes) == (BRACKETS.parse("(x)").tree(), ())


def test_completion():
    assert BRACKETS.complete("((x") == Completion((")",), False, None)
    assert BRACKETS.complete("(x)") == Completion(("$end",), True, None)
    assert ENGLISH.complete("dogs see él") == Completion(("élans",), False, "él")
    assert ENGLISH.complete(["dogs"]) == Completion(("see", "bark"), False, None)
    assert ENGLISH.complete(["dogs", "bark"]).is_complete
    for prefix in "( )", ["(", ")"], ["(", "y"]:
        with pytest.raises(ParseError) as caught:
            BRACKETS.complete(prefix)
        assert caught.value.offset == 2
