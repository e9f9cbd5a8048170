"""Objects that threads share, the GIL, and small stacks."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from forkline_glr import Grammar, Parser

PAIRS = Parser(Grammar("S -> SS | b"))


def on_threads(work, count=4):
    barrier = threading.Barrier(count)

    def together(_):
        barrier.wait()
        return work()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(together, range(count)))


def test_one_parser():
    counts = on_threads(lambda: [PAIRS.parse("b" * length).count() for length in range(1, 8)] * 20)
    assert counts == [[1, 1, 2, 5, 14, 42, 132] * 20] * 4


def test_one_forest():
    def read(forest):
        return forest.count(), forest.nth(-1), next(forest.best()), len(forest.ambiguities())

    shared = PAIRS.parse("b" * 100)
    assert on_threads(lambda: read(shared)) == [read(PAIRS.parse("b" * 100))] * 4


@pytest.mark.parametrize("method", ["derivations", "trees", "best"])
def test_one_iterator_gives_each_item_once(method):
    iterator = getattr(PAIRS.parse("b" * 9), method)()
    items = [item for share in on_threads(lambda: list(iterator)) for item in share]
    assert len(items) == len(set(items)) == 1430


@pytest.mark.parametrize(
    "prepare",
    [
        lambda: lambda: PAIRS.parse("b" * 100),
        lambda: lambda: PAIRS.recover("b" * 100 + "c"),
        lambda: PAIRS.parse("b" * 100).count,
        lambda: PAIRS.parse("b" * 100).best,
        lambda: lambda: Parser(PAIRS.grammar),
    ],
    ids=["parse", "recover", "count", "best", "build"],
)
def test_other_threads_run_meanwhile(prepare):
    work, go, has_run = prepare(), threading.Event(), []
    other = threading.Thread(target=lambda: has_run.append(go.wait()))
    interval = sys.getswitchinterval()
    # With this interval, the other thread gets the GIL only if this one gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(100_000):
            work()
            if has_run:
                break
        assert has_run
    finally:
        sys.setswitchinterval(interval)
        other.join()


ON_A_SMALL_STACK = """
import sys, threading
from forkline_glr import Grammar, Parser

def work():
    parser = Parser(Grammar(sys.argv[1]))
    parser.complete("a")
    parser.recover("ab%")
    tree = parser.parse("ab").nth(0).tree(placeholders=True)
    del parser
    print(tree.text)

try:
    threading.stack_size(32 << 10)
except ValueError:
    threading.stack_size(256 << 10)
threading.Thread(target=work).start()
"""


@pytest.mark.parametrize(
    "grammar",
    [
        "start: " + "([" * 95 + '"a"' + ' "b"?])' * 95,
        "start: /(?=a)" + "(" * 55 + "ab" + ")+c?" * 55 + r"\1?/",
        "s = " + "[" * 190 + '"a" "b"' + ' *"c"]' * 190 + "\n",
        "s ::= " + "(" * 190 + "'a'" + " 'b'?)?" * 190,
        "grammar g; s: " + "(" * 190 + "'a'" + " 'b'?)?" * 190 + ";",
    ],
    ids=["lark", "regex", "abnf", "ebnf", "antlr"],
)
def test_a_deeply_nested_grammar_on_a_small_stack(grammar):
    done = subprocess.run([sys.executable, "-c", ON_A_SMALL_STACK, grammar], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "ab\n", "")


def test_python_can_end_while_a_daemon_parses():
    script = """
import threading, time
from forkline_glr import Grammar, Parser
threading.Thread(target=Parser(Grammar("S -> SS | b")).recognize, args=["b" * 5000], daemon=True).start()
time.sleep(0.2)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
