"""Random Yacc grammars that are rich in conflicts, and whose actions report their rules' numbers."""

import itertools
import random
from dataclasses import dataclass

from like.inputs import Rules

OPERANDS = ["'a'", "'b'", "'c'"]
OPERATORS = ["'+'", "'*'", "'<'"]


@dataclass
class Yacc:
    text: str
    rules: Rules
    is_glr: bool


def precedence_declarations(dice: random.Random, ranked: list[str]) -> str:
    """Each begins with a line break. Some symbols share the level of the one before."""
    directives = ["\n%left", "\n%right", "\n%nonassoc", "\n%precedence"]
    return "".join(f"{dice.choice(directives + [''] * bool(place))} {symbol}" for place, symbol in enumerate(ranked))


def random_rules(dice: random.Random) -> Rules:
    names = ["s", "e", "t", "u"][: dice.randint(1, 4)]
    terminals = OPERANDS[: dice.randint(1, 3)] + OPERATORS[: dice.randint(1, 3)]
    rules: Rules = {}
    # Empty rules beside recursion make many parsers loop, so some grammars have none.
    emptiness = dice.choice([0, 0.7, 2])
    for place, name in enumerate(names):
        # Now and then a rule has no way out, and is useless.
        bodies = [[dice.choice(OPERANDS[:2] + names[place + 1 :])]] if dice.random() < 0.95 else []
        for _ in range(dice.randint(1, 4)):
            other, operator = dice.choice(names), dice.choice(terminals[-2:])
            noise = [dice.choice(dice.choice([terminals, names])) for _ in range(dice.randint(1, 4))]
            forms = [[name, operator, name], [operator, other], [other, operator], [name, other], [], noise]
            bodies.append(dice.choices(forms, [4, 2, 2, 1, emptiness, 6])[0])
        dice.shuffle(bodies)
        # A rule such as `s: s` mostly makes the parser loop, so few are kept.
        rules[name] = [body for body in bodies if body != [name] or dice.random() < 0.1] or [[]]
    return rules


def random_grammar(dice: random.Random) -> Yacc:
    rules, is_glr = random_rules(dice), dice.random() < 0.35
    ranked = dice.sample([*OPERANDS, *OPERATORS, "HIGH"], dice.choice([0, 0, 2, 4, 6, 7]))
    lines = ["%start s", *["%glr-parser"] * is_glr, *["%no-default-prec"] * (dice.random() < 0.05)]
    lines[-1] += precedence_declarations(dice, ranked)
    lines.append("%%")
    written = [(name, body) for name, bodies in rules.items() for body in bodies]
    if dice.random() < 0.3:
        dice.shuffle(written)
    numbers, dprec_share = itertools.count(1), dice.choice([0, 0.6, 1, 1]) * is_glr
    for name, body in written:
        words = list(body)
        # A mid-rule action is a rule of its own, numbered before the one that holds it.
        if dice.random() < 0.1:
            words.insert(dice.randint(0, len(words)), f"{{ r({next(numbers)}); }}")
        if ranked and dice.random() < 0.2:
            words.append(f"%prec {dice.choice(ranked)}")
        if dice.random() < dprec_share:
            words.append(f"%dprec {dice.randint(1, 6)}")
        lines.append(" ".join([f"{name}:", *words, f"{{ r({next(numbers)}); }} ;"]))
    return Yacc("\n".join(lines) + "\n", rules, is_glr)
