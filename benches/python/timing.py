"""CPU time, with the cost of garbage collection included."""

import gc
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# A job that is quicker is repeated within its turn.
SHORTEST_TURN = 0.05


def timed(job: Callable[[], T]) -> tuple[T, float]:
    """The result and the seconds. Freeing the result is not timed."""
    began = time.process_time()
    result = job()
    # A job that pauses the collector leaves its objects to a later collection, so that one is timed too.
    gc.collect(0)
    return result, time.process_time() - began


def turn(job: Callable[[], object]) -> float:
    """The mean seconds of one run, starting without anyone else's garbage."""
    gc.collect()
    total, runs = 0.0, 0
    while total < SHORTEST_TURN:
        total += timed(job)[1]
        runs += 1
    return total / runs


def fastest_turns(jobs: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """The jobs alternate, so that a change in the machine's load falls on all of them."""
    rounds = [{name: turn(job) for name, job in jobs.items()} for _ in range(repeats)]
    return {name: min(seconds[name] for seconds in rounds) for name in jobs}
