"""From text to `lark.Tree`: Lark, lark-cython and Forkline's class, with the same options."""

import random
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import lark_cython
from forkline_glr.lark import Lark as Forkline

import markdown_table as table
from like import ask_lark
from like.library import lark
from timing import fastest_turns, timed
from workloads import WORKLOADS, Workload

# How many times as fast as Lark's parser of that name Forkline should be.
TARGETS = {"lalr": 8, "earley": 100}
LALR_CHARACTERS = 100_000


def run(binary: str, names: list[str], algorithm: str, repeats: int) -> list[str]:
    """Prints a table, and returns the faults."""
    if not (names := [name for name in names if algorithm in WORKLOADS[name].algorithms]):
        return []
    # Lark builds its parser of grammars once, which should not count against the first row.
    lark.Lark('start: "a"')
    peers = ["Lark", "lark-cython"] if algorithm == "lalr" else ["Lark"]
    table.heading(
        f'parser="{algorithm}" (target: {TARGETS[algorithm]}× Lark)',
        *["grammar", "inputs", "texts", "characters", *peers, "Forkline"],
        *[f"against {peer}" for peer in peers],
        *["Lark's construction", "Forkline's construction"],
    )
    return [f"{name}, {algorithm}: {fault}" for name in names if (fault := measure(binary, name, algorithm, repeats))]


def measure(binary: str, name: str, algorithm: str, repeats: int) -> str | None:
    """Prints a row, or else returns a fault."""
    workload = WORKLOADS[name]
    theirs, their_construction = construct(lark.Lark, workload, parser=algorithm)
    characters = LALR_CHARACTERS if algorithm == "lalr" else workload.earley_characters
    expected = sample(theirs, workload.texts(binary), characters)
    if not expected:
        return "Lark accepts no input"
    try:
        ours, our_construction = construct(Forkline, workload, parser=algorithm)
        if (text := first_difference(ours, expected)) is not None:
            return f"the trees differ for {text[:200]!r}"
    except lark.LarkError as error:
        return f"Forkline raises {type(error).__name__}: {str(error)[:200]}"
    parsers, failures = {"Lark": theirs, "Forkline": ours}, {}
    if algorithm == "lalr":
        if isinstance(compiled := with_cython(workload, expected), str):
            failures["lark-cython"] = compiled
        else:
            parsers["lark-cython"] = compiled
    texts = list(expected)
    # The collector should not have to visit the expected trees during the turns.
    del expected
    seconds = fastest_turns({who: partial(parse_all, parser, texts) for who, parser in parsers.items()}, repeats)
    peers = [who for who in [*parsers, *failures] if who != "Forkline"]
    targets = {"Lark": TARGETS[algorithm]}
    table.row(
        *[name, workload.origin, str(len(texts)), f"{sum(map(len, texts)):,}"],
        *[failures.get(who) or table.milliseconds(seconds[who]) for who in [*peers, "Forkline"]],
        *[
            table.ratio(seconds[who] / seconds["Forkline"], targets.get(who, 0)) if who in seconds else ""
            for who in peers
        ],
        *map(table.milliseconds, [their_construction, our_construction]),
    )
    return None


def construct(kind: Callable[..., lark.Lark], workload: Workload, **options: object) -> tuple[lark.Lark, float]:
    grammar = workload.grammar()
    text, options = grammar.text(), ask_lark.usual_options(grammar) | workload.options | workload.hooks() | options
    if options["parser"] == "earley" and "lexer_callbacks" in options:
        # Earley's default lexer, the dynamic one, cannot have any.
        del options["lexer_callbacks"]
    re.purge()
    return timed(lambda: kind(text, **options))


def with_cython(workload: Workload, expected: dict[str, object]) -> lark.Lark | str:
    """The parser, or why there is none. Its tokens are not Lark's, which breaks some callbacks and postlexers."""
    try:
        parser = construct(lark.Lark, workload, parser="lalr", _plugins=lark_cython.plugins)[0]
        return parser if first_difference(parser, expected) is None else "other trees"
    except Exception as error:
        return f"raises {type(error).__name__}"


def sample(parser: lark.Lark, texts: list[str], characters: int) -> dict[str, object]:
    """A seeded choice of the texts that Lark accepts, of at most so many characters in all, with their outlines."""
    texts = list(dict.fromkeys(filter(str.strip, texts)))
    random.Random(1).shuffle(texts)
    outlines = {}
    for text in texts:
        if len(text) <= characters:
            try:
                outlines[text] = outline(parser.parse(text))
            except lark.LarkError:
                continue
            characters -= len(text)
    return outlines


def first_difference(parser: lark.Lark, expected: dict[str, object]) -> str | None:
    return next((text for text, tree in expected.items() if outline(parser.parse(text)) != tree), None)


def outline(node: Any) -> object:
    """What `==` compares of Lark's trees, but for either class of token, and with ambiguities in any order."""
    if isinstance(node, lark.Tree):
        children = [outline(child) for child in node.children]
        # lark-cython's `data` can be one of its tokens, which is not a `str`.
        name = str(getattr(node.data, "value", node.data))
        return name, sorted(children, key=repr) if name == "_ambig" else children
    return None if node is None else (node.type, node.value)


def parse_all(parser: lark.Lark, texts: list[str]) -> list[lark.ParseTree]:
    return [parser.parse(text) for text in texts]
