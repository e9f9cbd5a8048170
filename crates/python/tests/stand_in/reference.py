"""Lark itself is the reference: the same call goes to both classes, and all that a user sees must be equal."""

import lark
import pytest
from forkline_glr.lark import Lark

PLACES = ("start_pos", "end_pos", "line", "column", "end_line", "end_column")
MODES = {
    "lalr": {"parser": "lalr"},
    "lalr-basic": {"parser": "lalr", "lexer": "basic"},
    "earley": {},
    "earley-basic": {"lexer": "basic"},
    "explicit": {"ambiguity": "explicit"},
}
every_mode = pytest.mark.parametrize("mode", MODES.values(), ids=MODES)


def seen(value):
    """Unlike `==` on trees and tokens, this tells classes and positions apart."""
    if isinstance(value, lark.Tree):
        return type(value), str(value.data), vars(value.meta), seen(value.children)
    if isinstance(value, lark.Token):
        return type(value), value.type, value.value, str(value), [getattr(value, name) for name in PLACES]
    if isinstance(value, lark.UnexpectedInput):
        names = ("line", "column", "pos_in_stream", "token", "char", "expected", "allowed", "accepts", "token_history")
        return type(value), {name: seen(getattr(value, name, None)) for name in names}
    if isinstance(value, lark.LarkError):
        return type(value), str(value)
    return [seen(item) for item in value] if isinstance(value, list | tuple) else value


def outcome(call):
    try:
        return call()
    except lark.LarkError as error:
        return error


def assert_same(use):
    """`use` takes a class. This returns what ours gives or raises."""
    ours, theirs = outcome(lambda: use(Lark)), outcome(lambda: use(lark.Lark))
    assert seen(ours) == seen(theirs)
    return ours


def assert_same_tree(grammar, text, **options):
    tree = assert_same(lambda kind: kind(grammar, **options).parse(text))
    assert not isinstance(tree, Exception)
    return tree


def assert_same_error(grammar, text, **options):
    error = assert_same(lambda kind: kind(grammar, **options).parse(text))
    assert isinstance(error, lark.LarkError)
    return error
