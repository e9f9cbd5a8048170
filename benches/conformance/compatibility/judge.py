"""Whether the new binary's reply to a question keeps all that the release's promised."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from compatibility import difference
from compatibility.binary import Reply
from compatibility.questions import REFUSALS, Promise, Question

LIMIT_REACHED = 3


class Fault(NamedTuple):
    what: str
    # The question, cut down to the input at fault where that is known.
    question: Question


class Verdict(NamedTuple):
    # How many answers were compared, and how many excused.
    answers: int
    skipped: int
    faults: list[Fault]


def judge(question: Question, old: Reply, new: Reply) -> Verdict:
    if old.status is None:
        return Verdict(0, 1, [])
    if new.status is None:
        return Verdict(0, 0, [Fault("the time runs out", question)])
    # A release may raise a default limit, or need less of it.
    may_go_further = old.status == LIMIT_REACHED and question.kind != REFUSALS
    faults = []
    if new.status != old.status and not (may_go_further and new.status in (0, 1, 2)):
        faults.append(Fault(f"the exit status is {new.status}, not {old.status}", question))
    if may_go_further and not (question.promise is Promise.JSON and len(question.files) > 1 and old.output):
        return Verdict(0, 1, faults)
    if question.promise is Promise.JSON:
        excused = {place for place, line in enumerate(old.lines()) if may_go_further and _is_at_limit(line)}
        faults += _in_json(question, old.lines(), new.lines(), excused)
        answers = len(old.lines()) - len(excused)
        return Verdict(answers, len(excused), faults)
    if question.promise is Promise.TEXT:
        faults += _in_text(question, old.lines(), new.lines())
    return Verdict(int(old.status in (0, 1) or question.kind == REFUSALS), 0, faults)


def _is_at_limit(line: str) -> bool:
    return "the limit on" in json.loads(line).get("failure", "")


def _in_json(question: Question, old: list[str], new: list[str], excused: set[int]) -> Iterator[Fault]:
    if len(old) != len(new):
        yield Fault(f"there are {len(new)} lines of JSON, not {len(old)}", question)
        return
    for place, (before, after) in enumerate(zip(old, new, strict=True)):
        if before == after or place in excused:
            continue
        try:
            found = difference.between(json.loads(before), json.loads(after))
        except json.JSONDecodeError:
            found = f"{difference.shown(after)} is not JSON"
        if found and len(question.files) == len(old) > 1:
            # `file` is printed only for several files.
            files = question.files if found.startswith(".file") else [question.files[place]]
            yield Fault(found, question._replace(files=files))
        elif found:
            yield Fault(found if len(old) == 1 else f"in line {place + 1}, {found}", question)


def _in_text(question: Question, old: list[str], new: list[str]) -> Iterator[Fault]:
    if found := difference.between(old, new, "lines"):
        yield Fault(found, question)
