"""What a part has found."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Findings:
    counts: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)
    # A part in which nothing agrees has checked nothing.
    agreed: int = 0

    def agree(self, outcome: str) -> None:
        self.counts[outcome] += 1
        self.agreed += 1


def total(parts: Iterable[Findings]) -> Findings:
    whole = Findings()
    for part in parts:
        whole.counts.update(part.counts)
        whole.faults += part.faults
        whole.agreed += part.agreed
    return whole
