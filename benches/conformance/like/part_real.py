"""Published grammars, on their own inputs, on generated sentences, and on mutations of both."""

from concurrent.futures import Executor
from functools import partial

from like import ask_forkline
from like.inputs import mutated_text
from like.published import published
from like.question import LARK_MODES, Grammar
from like.settings import Settings
from like.tally import Tally, total
from like.with_lark import compare_both_shapes

# `just compare-lark` has the whole standard library.
GRAMMARS = published(every=40)
LONGEST_INPUT = 20_000
LONGEST_TO_MUTATE = 200


def run(settings: Settings, pool: Executor) -> Tally:
    return total(pool.map(partial(compare, settings), settings.names))


def compare(settings: Settings, name: str) -> Tally:
    grammar, dice, tally = GRAMMARS[name].grammar(name), settings.dice(name), Tally()
    own = [text for text in GRAMMARS[name].inputs().values() if len(text) <= LONGEST_INPUT]
    generated = sentences(settings, grammar)
    short = [text for text in own + generated if len(text) <= LONGEST_TO_MUTATE] or [""]
    mutations = [mutated_text(dice, dice.choice(short), dice.choice(short)) for _ in range(2 * settings.sentences)]
    tally.count("grammars", "in all")
    tally.count("grammars", f"without generated sentences ({name})", not generated)
    for sort, some in (("of their own", own), ("generated", generated), ("mutated", mutations)):
        tally.count("inputs", sort, len(some))
    texts = list(dict.fromkeys(own + generated + mutations))
    return total([tally, *(compare_both_shapes(settings.binary, grammar, mode, texts)[0] for mode in LARK_MODES)])


def sentences(settings: Settings, grammar: Grammar) -> list[str]:
    generate = partial(ask_forkline.generate, settings.binary, grammar, "--limit", settings.sentences)
    return generate("--cover") + generate("--random", "--length", 12, "--seed", settings.seed)
