"""Counting the readings of CommandTalk's test sentences: NLTK's fastest chart parser and Forkline's engine."""

from functools import partial
from pathlib import Path

import nltk
from forkline_glr import Grammar, ParseError, Parser

import markdown_table as table
from timing import fastest_turns, timed

TARGET = 20
# The two that filter by left corners. The next best, `BottomUpLeftCornerChartParser`, takes twice as long.
CHART_PARSERS = (nltk.LeftCornerChartParser, nltk.IncrementalLeftCornerChartParser)
# The faster of them is chosen on one sentence in so many.
TRIAL_STEP = 20

Sentences = list[list[str]]


def run(folder: Path, repeats: int) -> list[str]:
    """Prints a table, and returns the faults."""
    sentences, expected = test_sentences(folder / "commandtalk_sentences.txt")
    file = folder / "commandtalk.cfg"
    ours, our_construction = timed(lambda: Parser(Grammar.from_file(file, encoding="latin1")))
    grammar, their_construction = timed(lambda: nltk.CFG.fromstring(file.read_text(encoding="latin1")))
    parsers = {kind.__name__: kind(grammar) for kind in CHART_PARSERS}
    trials = fastest_turns({name: partial(nltk_counts, it, sentences[::TRIAL_STEP]) for name, it in parsers.items()}, 2)
    fastest = min(trials, key=trials.__getitem__)
    # NLTK is too slow to take several turns, so Forkline takes its turns before and after the one.
    job = partial(forkline_counts, ours, sentences)
    before = fastest_turns({"Forkline": job}, repeats)
    their_counts, their_seconds = timed(partial(nltk_counts, parsers[fastest], sentences))
    our_seconds = min(*before.values(), *fastest_turns({"Forkline": job}, repeats).values())
    if faults := [
        f"commandtalk: {who} counts {found}, not {wanted}, for {' '.join(words)!r}"
        for who, counts in (("NLTK", their_counts), ("Forkline", job()))
        for words, found, wanted in zip(sentences, counts, expected, strict=True)
        if found != wanted
    ]:
        return faults
    table.heading(
        f"Counting readings (target: {TARGET}× NLTK)",
        *["grammar", "sentences", "readings", f"NLTK's {fastest}", "Forkline", "against NLTK"],
        *["NLTK's construction", "Forkline's construction"],
    )
    table.row(
        *["commandtalk", str(len(sentences)), str(sum(expected))],
        *map(table.milliseconds, [their_seconds, our_seconds]),
        table.ratio(their_seconds / our_seconds, TARGET),
        *map(table.milliseconds, [their_construction, our_construction]),
    )
    return []


def test_sentences(file: Path) -> tuple[Sentences, list[int]]:
    """Each line is a count, a colon and the words."""
    lines = [line.split(":") for line in file.read_text(encoding="latin1").splitlines() if line and line[0] != "#"]
    return [words.split() for _, words in lines], [int(count) for count, _ in lines]


def nltk_counts(parser: nltk.ChartParser, sentences: Sentences) -> list[int]:
    def count(words: list[str]) -> int:
        try:
            parser.grammar().check_coverage(words)
        except ValueError:
            return 0
        return sum(1 for _ in parser.parse(words))

    return list(map(count, sentences))


def forkline_counts(parser: Parser, sentences: Sentences) -> list[int | float]:
    def count(words: list[str]) -> int | float:
        try:
            return parser.parse(words).count()
        except ParseError:
            return 0

    return list(map(count, sentences))
