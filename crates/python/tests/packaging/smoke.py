"""Checks a new installation of the package. The argument is `without-lark` or `with-lark`."""

import importlib.metadata
import importlib.util
import sys

import forkline_glr


def without_lark():
    assert importlib.util.find_spec("lark") is None
    parser = forkline_glr.Parser(forkline_glr.Grammar("E -> E + E | n"))
    assert parser.parse("n + n + n + n").count() == 5

    distribution = importlib.metadata.distribution("forkline-glr")
    assert distribution.version == forkline_glr.__version__
    files = {file.name: file for file in distribution.files}
    assert {"py.typed", "_native.pyi"} <= set(files)
    # In the repository these are symbolic links, whose text would be only a path.
    assert "Apache License" in files["LICENSE-APACHE"].read_text()
    assert "Permission is hereby granted" in files["LICENSE-MIT"].read_text()
    assert "pip install" in distribution.metadata["Description"]

    try:
        importlib.import_module("forkline_glr.lark")
    except ImportError as error:
        assert "forkline-glr[lark]" in str(error)
    else:
        raise AssertionError("forkline_glr.lark was imported without Lark")


def with_lark():
    import lark
    from forkline_glr.lark import Lark

    grammar, text = 'start: WORD+\n%import common.WORD\n%ignore " "', "two words"
    for algorithm in "lalr", "earley":
        assert Lark(grammar, parser=algorithm).parse(text) == lark.Lark(grammar, parser=algorithm).parse(text)


if __name__ == "__main__":
    {"without-lark": without_lark, "with-lark": with_lark}[sys.argv[1]]()
