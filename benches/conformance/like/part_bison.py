"""Random Yacc grammars."""

import random
import re
from concurrent.futures import Executor
from functools import partial

import running
from like import ask_bison, ask_forkline
from like.inputs import Rules, mutated, sentences
from like.judge import judge_inputs, judge_refusal
from like.question import Answer, Grammar, Question, Verdict
from like.random_yacc import OPERANDS, OPERATORS, random_grammar
from like.settings import Settings
from like.tally import Tally, total

LONGEST_INPUT = 12


def run(settings: Settings, pool: Executor) -> Tally:
    return total(pool.map(partial(compare, settings), settings.indices, chunksize=4))


def compare(settings: Settings, index: int) -> Tally:
    dice = settings.dice(index)
    yacc = random_grammar(dice)
    question = Question(Grammar(f"bison --seed {settings.seed} --index {index}", yacc.text), "bison")
    texts = inputs(dice, yacc.rules)
    bison = ask_bison.parse(yacc.text, texts)
    found = ask_forkline.parse(settings.binary, question, texts, reductions)
    if isinstance(bison, Answer):
        return judge_refusal(question, bison, found[0])
    tally = judge_inputs(question, texts, bison.answers, found)
    excuse_ties_among_losers(tally, yacc.text)
    excuse_loops(tally, yacc.text, settings.binary)
    ambiguous = sum("ambiguous" in answer.detail for answer in bison.answers)
    tally.shares = {
        "grammars with conflicts left": (int(bison.has_conflicts), 1),
        "GLR grammars": (int(yacc.is_glr), 1),
        "inputs that Bison accepts": (sum(answer.verdict is Verdict.ACCEPTS for answer in bison.answers), len(texts)),
        "GLR inputs rejected as ambiguous": (ambiguous, len(texts) * yacc.is_glr),
    }
    return tally


def excuse_ties_among_losers(tally: Tally, grammar: str) -> None:
    """Bison compares readings in the order found, and gives up at a tie even if a later reading outranks both.

    With `%merge` it compares on, and calls the function only for a tie that is left. So a fault is of this sort
    if that parser then makes Forkline's reductions and no merge.
    """
    doubtful = [fault for fault in tally.faults if "ambiguous" in fault.tool.detail]
    if not doubtful:
        return
    # Bison writes broken C if the last rule with %merge is useless, so a rule that no input uses comes last.
    grammar = re.sub(r"%dprec \d+", r"\g<0> %merge <tie>", grammar) + "s: 'z' %merge <tie> ;\n"
    merging = ask_bison.parse(grammar, [fault.text for fault in doubtful])
    for fault, answer in zip(doubtful, [] if isinstance(merging, Answer) else merging.answers, strict=False):
        if answer.verdict is Verdict.ACCEPTS and answer.agrees(fault.forkline):
            tally.faults.remove(fault)
            tally.set_apart("on which Bison stops at a tie between two readings that both lose", fault)


def excuse_loops(tally: Tally, grammar: str, binary: str) -> None:
    """Bison may report a loop as an ambiguity. A fault is of this sort if it goes with the loops' rules."""
    for fault in [fault for fault in tally.faults if "ambiguous" in fault.tool.detail]:
        [result] = running.run(binary, "parse", grammar, fault.text, "--notation", "yacc", "--limit", 1)
        endings = tuple(f"{{ r({rule}); }} ;" for loop in result.get("loops", []) for rule in loop["rules"])
        loopless = "".join(f"{line}\n" for line in grammar.splitlines() if not line.endswith(endings))
        bison = ask_bison.parse(loopless, [fault.text])
        if not isinstance(bison, Answer) and bison.answers[0].agrees(fault.forkline):
            tally.faults.remove(fault)
            tally.set_apart("on which Bison reports a loop as an ambiguity", fault)


def reductions(result: running.Json) -> str:
    return " ".join(map(str, reversed(result["derivations"][0])))


def inputs(dice: random.Random, rules: Rules) -> list[str]:
    terminals = OPERANDS + OPERATORS
    derived = [sentence for sentence in sentences(dice, rules, "s", 50) if len(sentence) <= LONGEST_INPUT]
    mutations = [mutated(dice, sentence, sentence or terminals) for sentence in derived[:10]]
    noise = [dice.choices(terminals, k=length) for length in range(4)]
    return list(dict.fromkeys(" ".join(tokens).replace("'", "") for tokens in derived + mutations + noise))
