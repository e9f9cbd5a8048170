"""Random Yacc grammars."""

import random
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
    ambiguous = sum("ambiguous" in answer.detail for answer in bison.answers)
    tally.shares = {
        "grammars with conflicts left": (int(bison.has_conflicts), 1),
        "GLR grammars": (int(yacc.is_glr), 1),
        "inputs that Bison accepts": (sum(answer.verdict is Verdict.ACCEPTS for answer in bison.answers), len(texts)),
        "GLR inputs rejected as ambiguous": (ambiguous, len(texts) * yacc.is_glr),
    }
    return tally


def reductions(result: running.Json) -> str:
    return " ".join(map(str, reversed(result["derivations"][0])))


def inputs(dice: random.Random, rules: Rules) -> list[str]:
    terminals = OPERANDS + OPERATORS
    derived = [sentence for sentence in sentences(dice, rules, "s", 50) if len(sentence) <= LONGEST_INPUT]
    mutations = [mutated(dice, sentence, sentence or terminals) for sentence in derived[:10]]
    noise = [dice.choices(terminals, k=length) for length in range(4)]
    return list(dict.fromkeys(" ".join(tokens).replace("'", "") for tokens in derived + mutations + noise))
