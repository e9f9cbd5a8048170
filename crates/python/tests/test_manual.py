"""Runs the examples of the manual, and that of the package's docstring."""

import doctest
import re
from pathlib import Path

import forkline_glr

MANUAL = Path(__file__).parents[3] / "docs" / "python.md"


def assert_examples_hold(text, name, names):
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
    assert attempted > 0
    assert failed == 0


def test_the_manual():
    # A closing fence would pass for expected output. An empty line in its place keeps the line numbers.
    text = re.sub(r"(?m)^```.*$", "", MANUAL.read_text(encoding="utf-8"))
    assert_examples_hold(text, str(MANUAL), {})


def test_the_docstring():
    assert_examples_hold(forkline_glr.__doc__, "forkline_glr", dict(vars(forkline_glr)))
