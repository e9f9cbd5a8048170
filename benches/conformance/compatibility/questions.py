"""The command lines that both binaries are given."""

import random
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from compatibility.random_grammars import LEXERS
from compatibility.subject import Subject

KINDS = ["lr0", "slr", "lalr", "lr1"]
# The one question whose answers sort the inputs into accepted, ambiguous and rejected.
CENSUS = "parse --count"
# The one kind of question that is meant to fail.
REFUSALS = "bad usage and limits"
# The default budget of the searches for ambiguity takes seconds.
SEARCH = "--steps 5000"


class Promise(Enum):
    """What must stay, beside the exit status."""

    JSON = auto()
    TEXT = auto()
    STATUS_ONLY = auto()


class Question(NamedTuple):
    kind: str
    args: list[str]
    files: Sequence[str] = ()
    promise: Promise = Promise.JSON
    stdin: Path | None = None

    def command(self) -> list[str]:
        as_json = ["--json"] if self.promise is Promise.JSON else []
        return [*self.args, *as_json, *(["-f", *self.files] if self.files else [])]


def about(subject: Subject, dice: random.Random) -> Iterator[Question]:
    yield from _about_grammar(subject, dice)
    if subject.short:
        yield from _about_all_inputs(subject, dice)
        yield from _about_short_inputs(subject, dice)
        yield from _about_single_inputs(subject, dice)


def _about_grammar(subject: Subject, dice: random.Random) -> Iterator[Question]:
    def ask(kind: str, flags: str = "") -> Question:
        command, *shown = kind.split()
        return Question(kind, subject.args(command, *shown, *flags.split()))

    for kind in KINDS:
        yield ask(f"table --kind {kind}", "--items")
    yield ask("table --explain")
    yield ask("check --classes --full")
    yield ask("check --explain", f"{SEARCH} --kind {dice.choice(KINDS[:3])}")
    yield ask("ambiguity", f"{SEARCH} --max-length 6")
    yield ask("ambiguity --all", SEARCH)
    yield ask("generate", "--limit 12")
    yield ask("generate --cover")
    yield ask("generate --random", f"--seed {dice.randrange(1000)} --length {dice.choice([5, 30])} --limit 4")


def _about_all_inputs(subject: Subject, dice: random.Random) -> Iterator[Question]:
    def ask(kind: str, flags: str = "", promise: Promise = Promise.JSON) -> Question:
        args = subject.args(*kind.split(), *flags.split())
        return Question(kind, args, subject.short + subject.long, promise)

    yield ask(CENSUS)
    yield ask("parse --quiet", promise=Promise.STATUS_ONLY)
    yield ask("parse --stats", "--limit 5")
    yield ask("parse --show tree", f"--limit 2 --kind {dice.choice(KINDS)}")
    yield ask("parse --sample", f"3 --seed {dice.randrange(1000)}")
    yield ask("parse --best", "4")
    yield ask("parse --priorities", "--limit 10")
    yield ask("parse --recover", "--show tree --limit 2")
    yield ask("parse --driver lr", f"--kind {dice.choice(KINDS[1:])}")


def _about_short_inputs(subject: Subject, dice: random.Random) -> Iterator[Question]:
    def ask(kind: str, flags: str = "", promise: Promise = Promise.JSON) -> Question:
        return Question(kind, subject.args(*kind.split(), *flags.split()), subject.short, promise)

    for kind in KINDS:
        yield ask(f"parse --kind {kind}", "--limit 100")
    if not subject.has("--lexer"):
        for lexer in LEXERS:
            yield ask(f"parse --lexer {lexer}", "--limit 20")
    if not subject.has("--no-precedence"):
        yield ask("parse --no-precedence", "--limit 20")
    yield ask("parse --show rules", "--limit 3")
    yield ask("parse --show steps", "--limit 3")
    yield ask("parse --raw", "--limit 3")
    # For a long and dense input, these take hundreds of megabytes.
    ambiguities = ask("parse --show ambiguities")
    yield ambiguities._replace(files=subject.short + subject.long) if subject.is_linear else ambiguities
    yield ask("parse --nth", str(dice.choice([1, 2, 3, 7, 40])))
    yield ask("parse --unroll", f"1 {dice.choice(['--limit 30', '--sample 3', '--best 3', '--nth 5'])}")
    yield ask("parse --count", promise=Promise.TEXT)._replace(kind="parse --count, as text")


def _about_single_inputs(subject: Subject, dice: random.Random) -> Iterator[Question]:
    for file in dice.sample(subject.short, min(2, len(subject.short))):
        yield Question("trace", subject.args("trace", "--max-steps", "300"), [file])
        yield Question("draw stack", subject.args("draw stack", "--format", "dot"), [file], Promise.TEXT)
    for number, file in enumerate([dice.choice(subject.short), dice.choice(subject.short), *subject.long[:1]]):
        text = Path(file).read_text("utf-8")
        prefix = subject.write(f"prefix-{number}.txt", text[: dice.randint(0, len(text))])
        yield Question("complete", subject.args("complete"), [prefix])
    yield Question(
        "parse, standard input", subject.args("parse", "--limit", "3"), stdin=Path(dice.choice(subject.short))
    )
    lines = subject.write("lines.txt", "\n".join(Path(file).read_text("utf-8") for file in subject.short))
    yield Question("parse --lines", subject.args("parse", "--lines", "--limit", "3"), [lines])


def about_the_program(folder: Path) -> Iterator[Question]:
    """Flags and exit statuses that do not depend on the grammar."""
    sums, list_ = "E -> E + E | T; T -> n | ( E )", "L -> L , n | n"
    latin, missing = folder / "latin.txt", str(folder / "missing")
    latin.write_bytes("é".encode("latin1"))
    yield Question("parse --start", ["parse", sums, "n + n", "--start", "T"])
    yield Question("parse --notation", ["parse", "S -> aS | b", "aS", "--notation", "textbook"])
    yield Question("parse --encoding", ["parse", "S -> é", "--encoding", "latin1"], [str(latin)])
    for grammar in (sums, list_):
        yield Question("bench", ["bench", grammar, "--max-length", "100", "--seed", "1"])
    for command in (
        ["report", sums, "n + n", "-o", str(folder / "report.html")],
        ["completions", "bash"],
        *(["draw", what, sums, "n + n"] for what in ("forest", "tree")),
        ["draw", "automaton", sums],
    ):
        yield Question("report, draw and completions", command, promise=Promise.STATUS_ONLY)
    for command in (
        ["parse"],
        ["parse", missing, "n"],
        ["parse", "S -> S", "n"],
        ["parse", sums, "n", "--no-such-flag"],
        ["parse", sums, "n", "--nth", "2"],
        ["parse", sums, "n", "--driver", "lr"],
        ["parse", sums, "n + n", "--max-input-size", "2"],
        ["parse", sums, " + ".join("n" * 200), "--count", "--max-memory", "20K"],
        ["table", sums, "--kind", "lr1", "--max-lr1-states", "2"],
        ["draw", "automaton", sums, "--max-nodes", "2"],
    ):
        yield Question(REFUSALS, command, promise=Promise.STATUS_ONLY)
    yield Question(REFUSALS, ["parse", sums], [str(latin), missing])
