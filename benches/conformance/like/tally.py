"""What a comparison found."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from like.question import Answer, Question


@dataclass(frozen=True)
class Difference:
    question: Question
    text: str
    tool: Answer
    forkline: Answer


@dataclass
class Tally:
    # By heading, which is mostly a mode, and outcome.
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    faults: list[Difference] = field(default_factory=list)
    # Differences that are no faults.
    apart: list[Difference] = field(default_factory=list)
    # Inputs that were compared, and grammars that both sides refuse.
    compared: int = 0
    # How hard the random grammars are: so many of so many.
    shares: dict[str, tuple[int, int]] = field(default_factory=dict)

    def count(self, heading: str, outcome: str, number: int = 1) -> None:
        self.counts[heading, outcome] += number

    def set_apart(self, outcome: str, difference: Difference) -> None:
        self.count(difference.question.mode, outcome)
        self.apart.append(difference)


def total(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.counts.update(tally.counts)
        whole.faults += tally.faults
        whole.apart += tally.apart
        whole.compared += tally.compared
        for what, (some, of) in tally.shares.items():
            earlier = whole.shares.get(what, (0, 0))
            whole.shares[what] = (earlier[0] + some, earlier[1] + of)
    return whole
