"""Depth, memory, threads and signals."""

import gc
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from forkline_glr.lark import Lark, Transformer, UnexpectedInput
from reference import every_mode

BRACKETS = 'start: "(" start* ")" | X\nX: "x"'


@every_mode
def test_deep_trees(mode):
    depth = 200_000
    tree = Lark(BRACKETS, **mode, propagate_positions=True).parse("(" * depth + "x" + ")" * depth)
    assert tree.meta.end_pos == 2 * depth + 1
    gc.collect()
    inner = tree
    for _ in range(depth):
        [inner] = inner.children
    assert inner.children == ["x"]


@every_mode
def test_a_cycle_through_a_tree_is_collected(mode):
    tree = Lark(BRACKETS, **mode, propagate_positions=True).parse("((x)x)")
    inner = tree.children[0]
    inner.parent, inner.meta.root = tree, tree
    inner.children.append(tree)
    watched = weakref.ref(tree)
    del tree, inner
    gc.collect()
    assert watched() is None


def test_a_transformer_that_holds_its_parser_and_an_error_is_collected():
    class Owner(Transformer):
        def start(self, children):
            return self

    owner = Owner()
    owner.parser = Lark(BRACKETS, parser="lalr", transformer=owner)
    try:
        owner.parser.parse("(x x")
    except UnexpectedInput as error:
        owner.error = error
    watched = weakref.ref(owner)
    del owner
    gc.collect()
    assert watched() is None


@every_mode
def test_nothing_leaks(mode):
    parser = Lark(BRACKETS, **mode, propagate_positions=True)

    def blocks_after(rounds):
        for _ in range(rounds):
            parser.parse("(" + "x" * 300 + ")")
            with pytest.raises(UnexpectedInput):
                parser.parse("(x(x)?")
        gc.collect()
        return sys.getallocatedblocks()

    before = blocks_after(50)
    assert blocks_after(500) - before < 250


@pytest.mark.parametrize("is_enabled", [False, True])
def test_the_collector_is_left_as_it_was(is_enabled):
    class Watcher(Transformer):
        def X(self, token):
            return gc.isenabled()

    (gc.enable if is_enabled else gc.disable)()
    try:
        tree = Lark(BRACKETS, parser="lalr", transformer=Watcher()).parse("x")
        assert (tree.children, gc.isenabled()) == ([is_enabled], is_enabled)
    finally:
        gc.enable()


@every_mode
def test_threads_share_a_parser(mode):
    parser, sizes = Lark(BRACKETS, **mode), range(40_000, 40_008)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda size: len(parser.parse(f"({'x' * size})").children), sizes)) == list(sizes)


@every_mode
def test_a_deep_grammar_on_a_small_stack(mode):
    grammar = f"start: {'(' * 150}A{')?' * 150}\nA: /{'(?:a' * 40}(?<!b){')?' * 39})/"
    previous = threading.stack_size(128 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(lambda: Lark(grammar, **mode).parse("aaa").children).result() == ["aaa"]
    finally:
        threading.stack_size(previous)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer's signals")
@pytest.mark.parametrize(
    ("grammar", "options", "length"),
    [
        ('start: ("x" | "y")+', {"parser": "lalr"}, 200_000_000),
        ('start: start start | "x"', {}, 10_000),
        ('start: _a+\n_a: b | c\nb: "x"\nc: "x"', {"ambiguity": "explicit"}, 60),
    ],
)
def test_a_signal_ends_a_parse(grammar, options, length):
    parser, text, calls = Lark(grammar, **options), "x" * length, []

    def handle(number, frame):
        # Signals that wait for the end of a parse count as one.
        calls.append(number)
        if len(calls) == 10:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, handle)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with pytest.raises(KeyboardInterrupt):
            parser.parse(text)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert parser.parse("x")
