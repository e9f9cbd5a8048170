"""Random sentences, and mutations of inputs."""

import random
import re
from collections.abc import Sequence

# The bodies of each nonterminal. Any other symbol is a terminal.
Rules = dict[str, list[list[str]]]


def sentences(dice: random.Random, rules: Rules, start: str, count: int) -> list[list[str]]:
    """None if the start symbol derives nothing."""
    height = heights(rules)

    def derive(symbol: str, depth: int, sentence: list[str]) -> list[str]:
        if symbol not in rules:
            sentence.append(symbol)
            return sentence
        # Once it is deep or long, only bodies that lead to an end are left.
        room = max(height[symbol], depth if len(sentence) < 8 else 0)
        for child in dice.choice([body for body in rules[symbol] if body_height(body, rules, height) <= room]):
            derive(child, depth - 1, sentence)
        return sentence

    return [derive(start, dice.randint(2, 7), []) for _ in range(count)] if start in height else []


def heights(rules: Rules) -> dict[str, float]:
    """Of the lowest tree of each nonterminal that has one."""
    height: dict[str, float] = {}
    while True:
        lowest = {name: min(body_height(body, rules, height) for body in bodies) for name, bodies in rules.items()}
        finite = {name: value for name, value in lowest.items() if value < float("inf")}
        if finite == height:
            return height
        height = finite


def body_height(body: list[str], rules: Rules, height: dict[str, float]) -> float:
    return 1 + max((height.get(symbol, float("inf")) for symbol in body if symbol in rules), default=0)


def mutated(dice: random.Random, pieces: Sequence[str], others: Sequence[str]) -> list[str]:
    """With one piece dropped, doubled, replaced, put in, or swapped with the next."""
    place = dice.randrange(max(len(pieces), 1))
    here, following, other = list(pieces[place : place + 1]), list(pieces[place + 1 : place + 2]), dice.choice(others)
    changes = [following, here * 2 + following, [other, *following], [other, *here, *following], following + here]
    return [*pieces[:place], *dice.choice(changes), *pieces[place + 2 :]]


def mutated_text(dice: random.Random, text: str, donor: str) -> str:
    """By words or by characters, with new pieces from `donor`."""
    piece = re.compile(dice.choice([r"\w+|\s+|.", r"\w+|\s+|.", r"(?s)."]))
    return "".join(mutated(dice, piece.findall(text), [*piece.findall(donor), " "]))
