"""Decides which pairs of answers are faults."""

import re

from like.question import Answer, Question, Verdict
from like.tally import Difference, Tally

NO_SENTENCE = re.compile(r"error: the start symbol `\S+` derives nothing")


def judge_refusal(question: Question, tool: Answer, forkline: Answer) -> Tally:
    """For a grammar of which the tool makes no parser."""
    tally, difference = Tally(), Difference(question, "", tool, forkline)
    if forkline.failed():
        tally.faults.append(difference)
    elif tool.failed():
        tally.set_apart("grammars on which the tool fails", difference)
    elif forkline.verdict is Verdict.REFUSES:
        tally.count(question.mode, "grammars refused by both")
        tally.compared += 1
    elif tool.verdict is Verdict.CANNOT_READ:
        tally.set_apart("grammars that only Forkline reads", difference)
    else:
        tally.faults.append(difference)
    return tally


def judge_inputs(question: Question, texts: list[str], tools: list[Answer], forklines: list[Answer]) -> Tally:
    tally = Tally()
    if all(answer.verdict is Verdict.REFUSES for answer in forklines):
        refusal = Difference(question, texts[0], tools[0], forklines[0])
        # Lark loads a grammar without a sentence, and then rejects every input.
        if NO_SENTENCE.match(forklines[0].detail) and all(tool.verdict is not Verdict.ACCEPTS for tool in tools):
            tally.set_apart("grammars without a sentence, which Forkline refuses", refusal)
        else:
            tally.faults.append(refusal)
        return tally
    tally.count(question.mode, "not asked after Forkline hung", len(texts) - len(forklines))
    for text, tool, forkline in zip(texts, tools, forklines, strict=False):
        difference = Difference(question, text, tool, forkline)
        if tool.failed() and not forkline.failed():
            tally.set_apart(f"on which the tool {tool.verdict.value}", difference)
            continue
        tally.compared += 1
        if forkline.failed() or not tool.agrees(forkline):
            tally.faults.append(difference)
        else:
            tally.count(question.mode, "accepted alike" if tool.verdict is Verdict.ACCEPTS else "rejected by both")
    return tally
