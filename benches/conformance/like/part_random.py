"""Random Lark grammars."""

import itertools
import random
import re
from concurrent.futures import Executor
from functools import lru_cache, partial

from like import ask_lark
from like.inputs import Rules, mutated, sentences
from like.library import lark
from like.question import Answer, Grammar, Question
from like.random_lark import ALPHABET, random_grammar
from like.settings import Settings
from like.tally import Tally, total
from like.with_lark import accepted, compare_both_shapes

LONGEST_INPUT = 14
WORDS = ["".join(letters) for length in (1, 2, 3) for letters in itertools.product(ALPHABET, repeat=length)]


def run(settings: Settings, pool: Executor) -> Tally:
    return total(pool.map(partial(compare, settings), settings.indices, chunksize=4))


def compare(settings: Settings, index: int) -> Tally:
    dice = settings.dice(index)
    grammar = draw(dice, f"random --seed {settings.seed} --index {index}")
    parser = ask_lark.load(Question(grammar, "lark"))
    texts = [] if isinstance(parser, Answer) else inputs(dice, parser)
    by_earley, earley = compare_both_shapes(settings.binary, grammar, "lark", texts)
    by_lalr, lalr = compare_both_shapes(settings.binary, grammar, "lark-lalr", texts)
    # A few are enough for the share.
    trees = accepted(earley)
    sample = dice.sample(trees, min(len(trees), 4))
    shares = {
        "grammars that Earley takes": (int(bool(earley)), 1),
        "inputs it accepts": (len(trees), len(earley)),
        "of these ambiguous": (ask_lark.count_ambiguous(grammar, sample) if sample else 0, len(sample)),
        "grammars that LALR takes": (int(bool(lalr)), 1),
        "inputs it then accepts": (len(accepted(lalr)), len(lalr)),
    }
    return total([Tally(shares=shares), by_earley, by_lalr])


def draw(dice: random.Random, name: str) -> Grammar:
    """Lark refuses many for colliding optional parts, and most for LALR, so it takes several tries."""
    mode, tries = dice.choice([("lark", 2), ("lark-lalr", 6)])
    for _ in range(tries - 1):
        grammar = Grammar(name, random_grammar(dice))
        if not isinstance(ask_lark.load(Question(grammar, mode)), Answer):
            return grammar
    return Grammar(name, random_grammar(dice))


def inputs(dice: random.Random, parser: lark.Lark) -> list[str]:
    """Sentences with ignored text put in, mutations of them, and noise. Lark has spelt out the rules."""
    rules: Rules = {}
    for rule in parser.rules:
        rules.setdefault(rule.origin.name, []).append([symbol.name for symbol in rule.expansion])
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in parser.terminals}

    def spell(terminal: str) -> str:
        return dice.choice(dice.choice(matches(patterns[terminal])))

    def gap(share: float) -> str:
        wanted = parser.ignore_tokens and dice.random() < share
        return spell(dice.choice(parser.ignore_tokens)) + gap(share / 3) if wanted else ""

    derived = []
    for sentence in sentences(dice, rules, "start", 24):
        share = dice.choice([0, 0.3, 0.9])
        derived.append(gap(share / 2) + "".join(spell(terminal) + gap(share) for terminal in sentence))
    derived = [text for text in dict.fromkeys(derived) if len(text) <= LONGEST_INPUT][:14]
    mutations = ["".join(mutated(dice, text, "".join(derived) + ALPHABET)) for text in derived[:7]]
    noise = ["".join(dice.choices(ALPHABET + "aab", k=dice.randint(1, 5))) for _ in range(3)]
    return list(dict.fromkeys(["", *derived, *mutations, *noise]))


@lru_cache(4096)
def matches(pattern: str) -> list[list[str]]:
    """Texts for a terminal, by length, so that short ones are as likely as long ones."""
    match = re.compile(pattern).match
    # Longer terminals are mostly made of two short ones.
    halves = ["a", "b", "c", "ab", "aa", "bc", "abc", "B", "1", ",", "-", "--", "a b", " ", "cc"]
    words = WORDS + [first + second for first in halves for second in halves]
    found = sorted({hit[0] for word in words if (hit := match(word))}, key=lambda text: (len(text), text))
    return [list(texts) for _, texts in itertools.groupby(found, len)][:3] or [["a"]]
