"""What the command line asks of the parts."""

import random
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    binary: str
    seed: int
    # Of the random grammars.
    indices: list[int]
    # Of the real grammars.
    names: list[str]
    sentences: int

    def dice(self, purpose: object) -> random.Random:
        """Each grammar has dice of its own, so that it does not depend on the others."""
        return random.Random(f"{self.seed} {purpose}")
