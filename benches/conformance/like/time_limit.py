"""A bound on Python code that may never end."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(BaseException):
    """Not an `Exception`, which Lark would catch in places."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Counts CPU time, so that a busy machine changes no answer."""

    def interrupt(*_: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGVTALRM, interrupt)
    # It repeats, since Python drops an exception that is raised in a finalizer.
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.5)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
