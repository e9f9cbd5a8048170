"""The user's code within a parse: transformers, lexer callbacks, postlexers and lexers."""

import lark
import pytest
from forkline_glr.lark import Lark, LexError, Token, Transformer, Tree, v_args
from lark.indenter import DedentError, Indenter
from lark.lexer import Lexer
from lark.visitors import Transformer_InPlace
from reference import assert_same, assert_same_error, assert_same_tree

SUMS = r"""
start: _line+
_line: sum ";" | "let" NAME ";"
?sum: atom | sum "+" atom -> add
?atom: NUMBER | NAME | "(" sum ")"
NUMBER: /\d+/
NAME: /[a-z]+/
COMMENT: /#.*/
%ignore /\s+/
%ignore COMMENT
"""
TEXT = "1 + (2 + 3); # six\nlet a; (4);"


class Placed:
    def __init__(self, token):
        self.token = token

    def __lark_meta__(self):
        return self.token

    def __eq__(self, other):
        return self.token == other.token


@v_args(inline=True)
class Calculator(Transformer):
    NUMBER = int

    def add(self, left, right):
        return left + right


class Renamer(Transformer):
    NUMBER = Placed

    def add(self, children):
        return Tree("plus", children[::-1])

    def _line(self, children):
        return Tree("line", (*children, "end"))


class InPlace(Transformer_InPlace):
    def add(self, tree):
        return len(tree.children), tree.data


class Default(Transformer):
    def __default__(self, data, children, meta):
        return Tree(data.upper(), children)


@pytest.mark.parametrize("transformer", [Calculator, InPlace, Default])
@pytest.mark.parametrize("positions", [False, True])
def test_a_transformer(transformer, positions):
    assert_same_tree(SUMS, TEXT, parser="lalr", transformer=transformer(), propagate_positions=positions)


def test_what_a_transformer_returns_has_positions():
    tree = assert_same_tree(SUMS, "\n(1 + 2);", parser="lalr", transformer=Renamer(), propagate_positions=True)
    assert (tree.children[0].data, tree.children[0].meta.column, tree.children[1]) == ("plus", 2, "end")


def test_callbacks_run_in_larks_order_up_to_an_error():
    def calls(kind):
        made = []

        class Recorder(Transformer):
            NUMBER = SEMICOLON = add = staticmethod(lambda value: made.append(str(value)))

        callbacks = {"NUMBER": lambda token: made.append("lexed") or token}
        with pytest.raises(lark.UnexpectedToken):
            kind(SUMS, parser="lalr", transformer=Recorder(), lexer_callbacks=callbacks).parse("1 + 2; 3 + 4 )")
        return made

    assert len(assert_same(calls)) == 11


def test_a_callbacks_exception_comes_through():
    class Failing(Transformer):
        def add(self, children):
            raise KeyError(children[0])

    parser = Lark(SUMS, parser="lalr", transformer=Failing())
    with pytest.raises(KeyError):
        parser.parse("1 + 2;")
    assert parser.parse("1;").children == ["1"]


def test_a_callback_can_use_its_parser():
    class Nesting(Transformer):
        def NAME(self, token):
            return parser.parse("1;")

    parser = Lark(SUMS, parser="lalr", transformer=Nesting())
    assert parser.parse("a;") == Tree("start", [Tree("start", ["1"])])


@pytest.mark.parametrize("mode", [{"parser": "lalr"}, {"lexer": "basic"}])
@pytest.mark.parametrize("name", ["COMMENT", "NAME", "LET", "PLUS"])
def test_lexer_callbacks_see_larks_tokens(mode, name):
    def use(kind):
        tokens = []
        callbacks = {name: lambda token: tokens.append(token) or token}
        return kind(SUMS, **mode, lexer_callbacks=callbacks).parse(TEXT), tokens

    assert_same(use)


def test_ignored_text_that_spells_a_keyword_has_no_callback():
    def use(kind):
        tokens, grammar = [], 'start: "x" "#"?\nCOMMENT: /#.*/\n%ignore COMMENT\n%ignore "\\n"'
        kind(grammar, parser="lalr", lexer="basic", lexer_callbacks={"COMMENT": tokens.append}).parse("#\nx#a")
        return tokens

    assert assert_same(use) == ["#a"]


@pytest.mark.parametrize("kind", [Lark, lark.Lark])
def test_a_callbacks_stop_iteration_does_not_end_the_text(kind):
    callbacks = {"B": lambda _: next(iter(()))}
    with pytest.raises(RuntimeError):
        kind('start: "a" B?\nB: "b"', lexer="basic", lexer_callbacks=callbacks).parse("ab")


def test_every_lexer_callback_is_called():
    # Lark calls that of a regex with keywords only if it is the last.
    tokens = []
    callbacks = dict.fromkeys(["NAME", "NUMBER"], lambda token: tokens.append(token) or token)
    Lark(SUMS, parser="lalr", lexer_callbacks=callbacks).parse("a + 1;")
    assert tokens == ["a", "1"]


@pytest.mark.parametrize("mode", [{"parser": "lalr"}, {"lexer": "basic"}])
def test_a_lexer_callback_changes_a_token(mode):
    assert_same_tree(SUMS, "a;", **mode, lexer_callbacks={"NAME": lambda token: token.update("NUMBER", "0")})
    assert_same_error(SUMS, "1+a;", **mode, lexer_callbacks={"NAME": lambda token: token.update("UNKNOWN")})
    with pytest.raises(LexError, match="must return a token"):
        Lark(SUMS, **mode, lexer_callbacks={"NAME": str}).parse("a;")


BLOCKS = r"""
start: _NL? line*
line: item+ _NL [OPEN line+ CLOSE]
?item: /[a-zé]+/ | "<" item* ">"
_NL: (/\r?\n[\t ]*/ | /#.*/)+
%ignore " "
%declare OPEN CLOSE
"""


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "OPEN", "CLOSE", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LESSTHAN",), ("MORETHAN",)


class BlocksInPython(Blocks):
    def handle_NL(self, token):
        for made in super().handle_NL(token):
            yield made.update(value=made.replace(" ", "·"))


@pytest.mark.parametrize("indenter", [Blocks, BlocksInPython])
@pytest.mark.parametrize("mode", [{"parser": "lalr"}, {"parser": "lalr", "lexer": "basic"}, {}])
@pytest.mark.parametrize(
    "text",
    [
        "é\n  b <c\n d>\n\n\te # f\n    g\n  h\ni\n",
        "a\n b\n  c\n  ",
        "a\n  b\n c\n",
        "a\n  b",
        "\n  a\n",
        "a\n b <\n",
        "a\n b ?",
        "a > b\n",
        "",
    ],
)
def test_an_indenter(indenter, mode, text):
    assert_same(lambda kind: kind(BLOCKS, **mode, postlex=indenter(), propagate_positions=True).parse(text))


def test_an_indenter_starts_afresh_and_takes_a_last_comment():
    parser = Lark(BLOCKS, parser="lalr", postlex=Blocks())
    with pytest.raises(DedentError):
        parser.parse("a\n  b\n c\n")
    # Lark's own fails with an IndexError on a newline token that has no line break.
    assert parser.parse("a # b") == parser.parse("a\n")


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_a_postlexer_that_holds_tokens_back(parser):
    class Joiner:
        always_accept = ("SIGN",)

        def process(self, tokens):
            for token in tokens:
                yield Token("NUMBER", token + next(tokens)) if token.type == "SIGN" else token

    tree = assert_same_tree(SUMS + 'SIGN: "-"', "-1 + 2;", parser=parser, postlex=Joiner(), propagate_positions=True)
    assert (tree.children[0].children, tree.meta.line, tree.meta.end_line) == (["-1", "2"], None, 1)


@pytest.mark.parametrize("parser", ["lalr", "earley"])
@pytest.mark.parametrize("items", [["a", 1, 2], [1], ["a", 1.5], []])
def test_a_lexer_of_the_users(parser, items):
    class ByType(Lexer):
        def __init__(self, conf):
            assert [terminal.name for terminal in conf.terminals] == []

        def lex(self, data):
            return (Token(type(item).__name__.upper(), item) for item in data)

    assert_same(lambda kind: kind("start: STR INT*\n%declare STR INT", parser=parser, lexer=ByType).parse(items))


@pytest.mark.parametrize("parser", ["lalr", "earley"])
@pytest.mark.parametrize(
    ("text", "dont_ignore"), [(TEXT, False), (TEXT, True), (") letter let", False), ("1 ?", False)]
)
def test_lexing_alone(parser, text, dont_ignore):
    assert_same(lambda kind: list(kind(SUMS, parser=parser).lex(text, dont_ignore)))
