"""Puts one grammar and its inputs to Lark and to Forkline."""

from like import ask_forkline, ask_lark
from like.judge import judge_inputs, judge_refusal
from like.outline import one_line, own_outline, written_terminals
from like.question import Answer, Grammar, Question, Verdict
from like.tally import Tally, total

# Earley is slow in Python.
LONGEST_FOR_EARLEY = 600


def compare(binary: str, question: Question, texts: list[str]) -> tuple[Tally, dict[str, Answer]]:
    """The tally, and Lark's answers if it takes the grammar."""
    parser = ask_lark.load(question)
    if isinstance(parser, Answer):
        return judge_refusal(question, parser, ask_forkline.parse(binary, question, [""], lambda _: "")[0]), {}
    short = [text for text in texts if question.mode != "lark" or len(text) <= LONGEST_FOR_EARLEY]
    # Without inputs there is still the grammar to compare.
    asked, named = short or [""], written_terminals(parser)
    wanted = [ask_lark.parse(parser, text) for text in asked]
    found = ask_forkline.parse(binary, question, asked, lambda result: one_line(own_outline(result["trees"][0], named)))
    tally = judge_inputs(question, asked, wanted, found)
    tally.count(question.mode, "left out as too long", len(texts) - len(short))
    return tally, dict(zip(asked, wanted, strict=True))


def compare_both_shapes(binary: str, grammar: Grammar, mode: str, texts: list[str]) -> tuple[Tally, dict[str, Answer]]:
    """Without placeholders, and then with them where there is a tree to shape."""
    plain, answers = compare(binary, Question(grammar, mode), texts)
    if not (trees := accepted(answers)):
        return plain, answers
    return total([plain, compare(binary, Question(grammar, mode, placeholders=True), trees)[0]]), answers


def accepted(answers: dict[str, Answer]) -> list[str]:
    return [text for text, answer in answers.items() if answer.verdict is Verdict.ACCEPTS]
