"""Inputs for a grammar. They come from the release's `generate`, and so do not depend on the binary on trial."""

import random
from typing import NamedTuple

from compatibility.binary import Binary
from compatibility.subject import Subject

# Ambiguity can make a parse cubic, so inputs grow through these lengths only while they visit few edges.
LENGTHS = [15, 30, 60, 120, 250, 500]
MOST_VISITS = 40_000
# A listing first has to cut the loops out of a forest.
MOST_VISITS_WITH_LOOPS = 4_000
LINEAR_VISITS_A_TOKEN = 20
# Short inputs get the costliest questions.
MOST_VISITS_IF_SHORT = 2_000


class Work(NamedTuple):
    visits: int
    has_loops: bool


def add(subject: Subject, release: Binary, dice: random.Random) -> None:
    short = _sentences(subject, release, dice, 3, 2) + _sentences(subject, release, dice, 7, 3)
    if not subject.has("--no-precedence"):
        # Precedence may rule these out.
        short += _sentences(subject, release, dice, 6, 2, "--no-precedence")
    # Without blanks, terminals that overlap can be cut in several ways.
    short += [text.replace(" ", "") for text in short[1:4]]
    short = list(dict.fromkeys([*short, *(_damaged(text, dice) for text in short[:4]), ""]))
    for text, work in zip(short, _work(subject, release, short, "--unroll", "1"), strict=False):
        if work and work.visits <= MOST_VISITS_IF_SHORT:
            subject.add_short(text)

    long = _ever_longer(subject, release, dice)[-2:]
    for text in dict.fromkeys([*long, *(_damaged(text, dice) for text in long[:1])]):
        subject.add_long(text)


def _sentences(
    subject: Subject, release: Binary, dice: random.Random, length: int, count: int, *flags: str
) -> list[str]:
    size = ["--length", str(length), "--limit", str(count), "--seed", str(dice.randrange(1000))]
    reply = release.ask(subject.args("generate", "--random", "--json", *size, *flags))
    return [sentence["text"] for sentence in reply.objects()]


def _ever_longer(subject: Subject, release: Binary, dice: random.Random) -> list[str]:
    """Also notes in the subject whether its work is linear."""
    texts: list[str] = []
    for length in LENGTHS:
        for text in _sentences(subject, release, dice, length, 1):
            [work] = _work(subject, release, [text]) or [None]
            if not work:
                return texts
            most = MOST_VISITS_WITH_LOOPS if work.has_loops else MOST_VISITS
            # Twice the length takes at most eight times the work, unless the first length is already too much.
            if work.visits <= 8 * most:
                texts.append(text)
                subject.is_linear &= work.visits <= LINEAR_VISITS_A_TOKEN * length
            if work.visits > most:
                return texts
    return texts


def _work(subject: Subject, release: Binary, texts: list[str], *flags: str) -> list[Work | None]:
    """What each text costs the release. None stands for one whose loops take long to cut."""
    files = [subject.write(f"probe-{number}.txt", text) for number, text in enumerate(texts)]
    probe = ["--json", "--stats", "--limit", "1", "--max-expansion", "20000", *flags]
    answers = release.ask(subject.args("parse", *probe, "-f", *files)).objects()
    return [
        None if "failure" in answer else Work(answer.get("stats", {}).get("edge_visits", 0), "loops" in answer)
        for answer in answers
    ]


def _damaged(text: str, dice: random.Random) -> str:
    words = text.split(" ")
    place = dice.randrange(len(words))
    other = dice.choice(words)
    replacement = dice.choice([[], [other], [other, words[place]], ["?"]])
    words[place : place + 1] = replacement
    return " ".join(words)
