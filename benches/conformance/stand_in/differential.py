"""Puts the same grammar, options and inputs to both classes."""

import re
from collections import Counter
from concurrent.futures import Executor
from functools import partial
from random import Random
from unittest.mock import patch

from forkline_glr.lark import Lark

from like import ask_lark, part_random, part_real
from like.inputs import mutated_text
from like.library import lark
from like.question import Answer, Grammar, Question
from like.settings import Settings
from stand_in.answer import answer, first_difference, has_failed
from stand_in.findings import Findings, total
from stand_in.options import MODES, Built, Trial, trial

LONGEST_FOR_EARLEY = 300


def real(settings: Settings, pool: Executor) -> Findings:
    return total(pool.map(partial(compare_real, settings), settings.names))


def random(settings: Settings, pool: Executor) -> Findings:
    return total(pool.map(partial(compare_random, settings), settings.indices, chunksize=4))


# The search for colliding terminals only logs, and would take most of the time.
@patch("lark.lexer.has_interegular", False)
def compare_real(settings: Settings, name: str) -> Findings:
    published, dice = part_real.GRAMMARS[name], settings.dice(name)
    grammar = published.grammar(name)
    texts = [text for text in published.inputs().values() if len(text) <= part_real.LONGEST_INPUT]
    texts = dice.sample(texts, min(len(texts), 30)) + part_real.sentences(settings, grammar)
    short = [text for text in texts if len(text) <= part_real.LONGEST_TO_MUTATE] or [""]
    texts += [mutated_text(dice, dice.choice(short), dice.choice(short)) for _ in range(3 * settings.sentences)]
    parser = ask_lark.load(Question(grammar, "lark"))
    if isinstance(parser, Answer):
        return Findings(faults=[f"Lark {parser.verdict.value}: {name}"])
    return compare(dice, grammar, parser, list(dict.fromkeys(texts)), is_wild=False)


@patch("lark.lexer.has_interegular", False)
def compare_random(settings: Settings, index: int) -> Findings:
    dice = settings.dice(index)
    grammar = part_random.draw(dice, f"--seed {settings.seed}, grammar {index}")
    parser = ask_lark.load(Question(grammar, "lark"))
    if isinstance(parser, Answer):
        return Findings(Counter(["grammars: Lark cannot read"]))
    return compare(dice, grammar, parser, part_random.inputs(dice, parser), is_wild=True)


# Lark counts line breaks only in the terminals that it guesses can hold one, which is a fault that we do not copy.
@patch("lark.lexer._regexp_has_newline", lambda _: True)
def compare(dice: Random, grammar: Grammar, parser: lark.Lark, texts: list[str], is_wild: bool) -> Findings:
    findings = Findings()
    for mode in MODES:
        chosen = trial(dice, mode, parser, is_wild)
        shown = f"{grammar.name}\n{grammar.text() * is_wild}{chosen}"
        refusals, built = zip(*(build(kind, grammar, chosen) for kind in (lark.Lark, Lark)), strict=True)
        if not built[0]:
            if built[1] and any(words in refusals[0] for words in ask_lark.BINDING_REFUSALS):
                findings.faults.append(f"{shown}\n  only Lark refuses it: {refusals[0]}")
            findings.counts["grammars: Lark refuses"] += 1
        elif not built[1] and "derives nothing" in refusals[1]:
            findings.counts["grammars, apart: no start symbol has a sentence"] += 1
        elif not built[1]:
            findings.faults.append(f"{shown}\n  only Forkline refuses it: {refusals[1]}")
        else:
            for text in texts:
                if "lalr" in mode or len(text) <= LONGEST_FOR_EARLEY:
                    judge(findings, mode, shown, built, text)
    return findings


def build(kind: type[lark.Lark], grammar: Grammar, chosen: Trial) -> tuple[str, Built | None]:
    """Why there is no parser, or else the parser."""
    try:
        return "", chosen.build(kind, grammar.text(), ask_lark.usual_options(grammar))
    except Exception as error:
        return repr(error)[:400], None


def judge(findings: Findings, mode: str, shown: str, built: tuple[Built, ...], text: str) -> None:
    seconds = 0.05 + ask_lark.seconds_to_parse(built[0].parser, text)
    theirs = answer(partial(built[0].parse, text), seconds)
    if has_failed(theirs):
        findings.counts["apart: Lark fails or hangs"] += 1
    elif theirs == (ours := answer(partial(built[1].parse, text), 10 * seconds)):
        kind = "error" if theirs[0].startswith(("Unexpected", "DedentError")) else "tree"
        is_ambiguous = any(line.startswith("tree _ambig") for line in theirs)
        findings.agree(f"{mode}: the same {'ambiguous ' * is_ambiguous}{kind}")
    elif is_reported_late(built[1].parser, built[0].parser, text):
        findings.counts["apart: Lark reports the error late"] += 1
    elif findings.faults:
        findings.counts["further differences in grammars with a fault"] += 1
    else:
        findings.faults.append(f"{shown}\n  input: {text[:300]!r}\n{first_difference(theirs, ours)}")


def is_reported_late(ours: lark.Lark, theirs: lark.Lark, text: str) -> bool:
    """Lark's dynamic lexer reads on while an ignored pattern that has matched from within a token has not ended."""
    own, other = error_of(ours, text), error_of(theirs, text)
    if theirs.options.lexer != "dynamic" or not isinstance(own, lark.UnexpectedCharacters) or other is None:
        return False
    place, flags = own.pos_in_stream or 0, theirs.options.g_regex_flags
    ignored = [re.compile(theirs.get_terminal(name).pattern.to_regexp(), flags) for name in theirs.ignore_tokens]
    matches = (pattern.match(text, start) for pattern in ignored for start in range(place))
    # By then no item is left, and so nothing is expected.
    expects_nothing = not getattr(other, "allowed", None) and not getattr(other, "expected", None)
    return expects_nothing and any(match and match.end() > place for match in matches)


def error_of(parser: lark.Lark, text: str) -> lark.UnexpectedInput | None:
    try:
        parser.parse(text, parser.options.start[0])
    except lark.UnexpectedInput as error:
        return error
    return None
