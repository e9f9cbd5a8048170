"""Signal handlers run during long work, and their exceptions end it."""

import math
import signal
import subprocess
import sys
from collections import deque
from functools import partial

import pytest
from forkline_glr import Grammar, Parser

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a timer's signals")

PAIRS = Parser(Grammar("S -> SS | b"))
LENGTHS = [100, 150, 200, 300, 450, 700, 1000, 1500, 2200, 3300]


class Stop(Exception):
    pass


def stop():
    raise Stop


def is_stopped(work, action=stop):
    """Takes `action` at the fourth signal that is handled. At most two are, unless the work runs handlers itself."""
    calls, results = [], []

    def handler(number, frame):
        calls.append(number)
        if len(calls) == 4 and not results:
            action()

    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    try:
        # No bytecode, and so no handler, runs between the end of the work and the storing of its result.
        results.extend(map(partial.__call__, [partial(work)]))
    except Stop:
        return True
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    return False


@pytest.mark.parametrize("method", ["parse", "recognize", "recover", "complete"])
def test_a_parse_is_stopped(method):
    assert is_stopped(partial(getattr(PAIRS, method), "b" * 10_000))
    assert PAIRS.parse("bbbb").count() == 5


def test_the_search_for_repairs_is_stopped():
    parser = Parser(Grammar("S -> S ( S ) | x"))
    assert is_stopped(partial(parser.recover, "x)((x))(" * 1_000_000))


@pytest.mark.parametrize("method", ["count", "best", "ambiguities", "samples", "prioritized"])
def test_work_on_a_forest_is_stopped(method):
    # The forest grows until the work is long enough, whatever the machine and the build.
    for length in LENGTHS:
        forest = PAIRS.parse("b" * length)
        if is_stopped(getattr(forest, method)):
            assert forest.count() == math.comb(2 * length - 2, length - 1) // length
            return
    pytest.fail("it always ran to its end")


def test_a_loop_in_c_over_a_listing_is_stopped():
    assert is_stopped(partial(deque, PAIRS.parse("b" * 40), maxlen=0))


def test_an_iterator_that_was_stopped_does_not_pretend_to_end():
    # Without a scanner, the forest is built only when the second derivation is asked for.
    parser = Parser(Grammar('s = *(a / b)\na = "x"\nb = "x"\n'))
    for power in range(14, 24):
        derivations = parser.parse("x" * 2**power).derivations()
        next(derivations)
        if is_stopped(partial(next, derivations)):
            with pytest.raises(RuntimeError, match="was interrupted"):
                next(derivations)
            return
    pytest.fail("it always ran to its end")


def test_a_handler_can_parse_but_not_use_the_busy_forest():
    def action():
        assert PAIRS.parse("bbbb").count() == 5
        with pytest.raises(RuntimeError, match="signal handler"):
            forest.count()
        stop()

    for length in LENGTHS:
        forest = PAIRS.parse("b" * length)
        if is_stopped(forest.count, action):
            return
    pytest.fail("it always ran to its end")


# The classic grammar whose LR(0) automaton is exponential: a state is a set of the nonterminals still possible.
EXPONENTIAL = "\n".join(
    f"Start -> Not{i}\nNot{i} -> end{i} | " + " | ".join(f"t{j} Not{i}" for j in range(24) if j != i) for i in range(24)
)


@pytest.mark.parametrize(
    "work",
    [
        "Parser(Grammar('S -> SS | b')).parse('b' * 10_000)",
        f"Parser(Grammar({EXPONENTIAL!r}))",
    ],
    ids=["parse", "build"],
)
def test_ctrl_c(work):
    script = f"""
import os, signal, threading
from forkline_glr import Grammar, Parser
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print("stopped")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=30)
    assert (done.returncode, done.stdout, done.stderr) == (0, "stopped\n", "")
