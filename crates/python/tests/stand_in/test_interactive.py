"""`parse_interactive` and `on_error`."""

import pytest
from forkline_glr.lark import Lark, Token, UnexpectedToken
from lark.exceptions import ConfigurationError
from reference import assert_same

LISTS = r"""
start: "[" [_items] "]"
_items: item ("," item)*
?item: NUMBER | start
NUMBER: /\d+/
%ignore /\s+/
"""


def test_stepping_through_a_text():
    def steps(kind):
        parser = kind(LISTS, parser="lalr", propagate_positions=True).parse_interactive("[1,\n [], 2]")
        taken = []
        for token in parser.iter_parse():
            counter, terminals = parser.lexer_thread.state.line_ctr, {it for it in parser.choices() if it.isupper()}
            taken.append((token, parser.accepts(), terminals, counter.char_pos, counter.line, counter.column))
        return taken, len(parser.parser_state.state_stack), parser.feed_eof()

    assert len(assert_same(steps)[0]) == 8


@pytest.mark.parametrize("deep", [False, True])
def test_a_copy_goes_its_own_way(deep):
    one = Lark(LISTS, parser="lalr").parse_interactive("[1, 2, 3,")
    one.exhaust_lexer()
    other = one.copy(deepcopy_values=deep)
    assert one.parser_state == other.parser_state
    for parser, last in ((one, "4"), (other, "5")):
        parser.feed_token(Token("NUMBER", last))
        parser.feed_token(Token("RSQB", "]"))
    assert (one.feed_eof().children, other.feed_eof().children) == (list("1234"), list("1235"))


def test_an_immutable_parser():
    first = Lark(LISTS, parser="lalr").parse_interactive().as_immutable()
    second = first.feed_token(Token("LSQB", "["))
    assert (first.accepts(), second.accepts()) == ({"LSQB"}, {"LSQB", "NUMBER", "RSQB"})
    assert "NUMBER -> (Shift, " in second.pretty()
    assert "(Reduce, Rule(NonTerminal('item'), [Terminal('NUMBER')]" in second.feed_token(Token("NUMBER", "1")).pretty()
    with pytest.raises(UnexpectedToken):
        second.feed_token(Token("UNKNOWN", ""))
    with pytest.raises(TypeError):
        second.exhaust_lexer()


@pytest.mark.parametrize("text", ["[1 2,, é3 ?\n4]", "[1, ", "[1]]", "[1 !abc!, 2]"])
@pytest.mark.parametrize("lexer", ["contextual", "basic"])
def test_going_on_after_errors(text, lexer):
    def use(kind):
        places = []

        def handle(error):
            places.append((type(error), error.line, error.column))
            if isinstance(error, UnexpectedToken) and error.token.type == "NUMBER":
                error.interactive_parser.feed_token(Token("COMMA", ","))
                error.interactive_parser.feed_token(error.token)
            elif getattr(error, "char", None) == "!":
                error.interactive_parser.lexer_thread.state.line_ctr.feed("!abc!")
            return True

        try:
            return kind(LISTS, parser="lalr", lexer=lexer).parse(text, on_error=handle), places
        except UnexpectedToken as error:
            return error.token, places

    assert assert_same(use)[1]


def test_a_handler_that_gives_up():
    error = assert_same(lambda kind: kind(LISTS, parser="lalr").parse("[1 2]", on_error=lambda _: False))
    assert error.token == "2"


def test_resuming_from_an_error():
    with pytest.raises(UnexpectedToken) as caught:
        Lark(LISTS, parser="lalr").parse("[1,, 2]")
    assert caught.value.interactive_parser.parser_state.value_stack == ("[", "1", ",")
    assert caught.value.interactive_parser.resume_parse().children == ["1", "2"]


def test_resuming_after_a_callbacks_exception_reads_nothing_twice():
    def use(kind):
        def refuse_2(token):
            return token if token != "2" else 1 / 0

        grammar, callbacks = 'start: N+\nN: /[0-9]/\n%ignore " "', {"N": refuse_2}
        parser = kind(grammar, parser="lalr", lexer_callbacks=callbacks).parse_interactive("1 2 3")
        with pytest.raises(ZeroDivisionError):
            parser.resume_parse()
        return parser.resume_parse().children, parser.lexer_thread.state.line_ctr.char_pos

    assert assert_same(use) == (["1", "3"], 5)


def test_earley_has_neither():
    with pytest.raises(ConfigurationError):
        Lark(LISTS).parse_interactive("[]")
    with pytest.raises(NotImplementedError):
        Lark(LISTS).parse("[]", on_error=print)
