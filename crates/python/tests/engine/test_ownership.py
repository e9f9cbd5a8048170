"""Objects outlive their parents, and go to other processes."""

import gc
import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor

import forkline_glr
import pytest
from forkline_glr import Error, Grammar, ParseError, Parser


def new_forest():
    return Parser(Grammar("E -> E + E | é")).parse("+".join("ééé"))


def test_results_outlive_all_that_made_them():
    trees, best, samples = iter(new_forest()), new_forest().best(), new_forest().samples(1)
    readings, derivation = new_forest().ambiguities()[0].readings(), new_forest().nth(1)
    nodes, preferred = next(iter(new_forest()))[2].walk(), new_forest().prioritized()
    gc.collect()
    for _ in range(20):
        Parser(Grammar("S -> SS | b")).parse("b" * 8).count()
    assert [len(list(it)) for it in (trees, best, readings, preferred)] == [2, 2, 2, 2]
    assert (next(samples).tree().text, derivation.tree()[0].text) == ("é+é+é", "é+é")
    assert next(nodes).parent.text == "é+é+é"


def test_the_last_owner_lets_go_of_the_text():
    text = "b" * int("5")
    before = sys.getrefcount(text)
    tree = next(iter(Parser(Grammar("S -> SS | b")).parse(text)))
    assert sys.getrefcount(text) > before
    del tree
    assert sys.getrefcount(text) == before


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("GrammarError", lambda: Grammar("start: WORD")),
        ("ParseError", lambda: Parser(Grammar("S -> a")).parse("b")),
        ("AmbiguityError", lambda: new_forest().tree()),
        ("LoopError", lambda: Parser(Grammar("S -> S | a")).parse("a").count()),
        ("LimitError", lambda: Parser(Grammar("S -> a"), max_input_size=0).parse("a")),
    ],
)
def test_exceptions_have_one_base_and_pickle(name, work):
    with pytest.raises(Error) as caught:
        work()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is getattr(forkline_glr, name)
    assert (str(copy), vars(copy)) == (str(caught.value), vars(caught.value))


def test_records_pickle():
    parser = Parser(Grammar("S -> ( S ) | x"))
    records = parser.recover("(x").mistakes, parser.complete("("), parser.rules
    assert pickle.loads(pickle.dumps(records)) == records


def test_a_pickle_keeps_options_and_imports(tmp_path):
    (tmp_path / "main.lark").write_text('%import digits.DIGIT\nstart: e\n?e: e "-" e | DIGIT')
    (tmp_path / "digits.lark").write_text("DIGIT: /[0-9]/")
    pickled = pickle.dumps(Parser(Grammar.from_file(tmp_path / "main.lark", start="e"), like="lark-lalr"))
    for file in tmp_path.iterdir():
        file.unlink()
    assert str(pickle.loads(pickled).parse("8-2-1").tree()) == "(e 8 (e 2 1))"


def test_a_parser_works_in_another_process():
    parser = Parser(Grammar("S -> ( S ) | x"))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(parser.recognize, "(x)").result()
        error = pool.submit(parser.complete, "()").exception()
    assert (type(error), error.column, error.expected) == (ParseError, 2, ("(", "x"))
