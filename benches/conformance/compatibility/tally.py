"""How much was compared, so that a run cannot pass on nothing."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from running import Json

# An input counts as long from this many bytes, which is about a hundred tokens of a random grammar.
LONG_BYTES = 200
INPUT_SORTS = [
    f"{sort}, {size}"
    for size in ("short", "long")
    for sort in ("accepted", "of these ambiguous", "of these with loops", "rejected")
]


@dataclass
class Tally:
    answers: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)
    grammars: Counter[str] = field(default_factory=Counter)
    inputs: Counter[str] = field(default_factory=Counter)
    differences: int = 0

    def add(self, other: "Tally") -> None:
        # Unlike `+=`, `update` keeps the counts of zero.
        self.answers.update(other.answers)
        self.skipped.update(other.skipped)
        self.grammars.update(other.grammars)
        self.inputs.update(other.inputs)
        self.differences += other.differences

    def count_input(self, answer: Json, size_in_bytes: int) -> None:
        size = "long" if size_in_bytes >= LONG_BYTES else "short"
        self.inputs[f"accepted, {size}"] += answer["accepted"] is True
        self.inputs[f"of these ambiguous, {size}"] += answer["count"] not in (None, "0", "1")
        self.inputs[f"of these with loops, {size}"] += answer["count"] == "infinite"
        self.inputs[f"rejected, {size}"] += answer["accepted"] is False

    def report(self, families: Iterable[str]) -> list[str]:
        """Prints the counts, and returns a fault for each that is zero."""
        tables = {
            "grammars with accepted inputs": {family: self.grammars[family] for family in families},
            "inputs": {sort: self.inputs[sort] for sort in INPUT_SORTS},
            "answers compared": dict(sorted(self.answers.items())),
        }
        for title, counts in tables.items():
            print(f"\n{title}")
            for name, count in counts.items():
                skipped = f"  ({self.skipped[name]} more skipped: the release reached a limit)" * bool(
                    self.skipped[name]
                )
                print(f"{count:>8}  {name}{skipped}")
        print(f"\n{self.answers.total()} answers compared, {self.differences} differences")
        return [f"no {title}: {name}" for title, counts in tables.items() for name in counts if not counts[name]]
