"""Small random grammars in several notations, rich in empty rules, cycles and ambiguity."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from compatibility.subject import Subject, write

LEXERS = ["longest", "each", "all", "words"]
NONTERMINALS = ["s", "t", "u", "v"]
LETTERS = ["a", "b", "c", "d", "e", "f"]
OVERLAPPING_WORDS = ["a", "aa", "ab", "b", "ba", "aba"]
OVERLAPPING_PATTERNS = ['"a"', '"ab"', "/a+/", "/[ab]/", "/ab?/", "/b+a?/", "/[ab]{2}/", "/a(?!b)/"]

# Each nonterminal's alternatives.
Rules = dict[str, list[list[str]]]


def random_rules(dice: random.Random, terminals: list[str], is_tangled: bool) -> Rules:
    """Every nonterminal is productive and reachable, and the start symbol is recursive.

    Tangled rules fork at nearly every token. The others have long deterministic stretches between their forks.
    """
    names = NONTERMINALS[: dice.randint(1, 4)]
    terminals = dice.sample(terminals, dice.randint(2, 3)) if is_tangled else terminals

    def body(inner: str) -> list[str]:
        a, b, other = dice.choice(terminals), dice.choice(terminals), dice.choice(names)
        if not is_tangled:
            return dice.choice([[a, inner, b], [a, inner, a], [a, inner], [inner, a], [a, inner, b, other]])
        mixed = [inner, *dice.choices([*terminals, *names], k=dice.randint(1, 3))]
        dice.shuffle(mixed)
        return dice.choice([[inner], [inner, other], [inner, a, other], [other, inner, a], mixed, mixed])

    rules: Rules = {}
    for name, following in zip(names, [*names[1:], names[0]], strict=True):
        bodies = [[dice.choice(terminals)], body(following)]
        bodies += [body(dice.choice(names)) for _ in range(dice.randint(0, 2 if is_tangled else 1))]
        bodies += [[]] * (dice.random() < (0.5 if is_tangled else 0.3))
        dice.shuffle(bodies)
        rules[name] = bodies
    return rules


def precedence(dice: random.Random, rules: Rules) -> list[str]:
    """Adds an operator and some `%prec` to the rules, and returns the lines that rank their terminals."""
    used = sorted({symbol for bodies in rules.values() for body in bodies for symbol in body} - set(rules))
    ranked = dice.sample(used, dice.randint((len(used) + 1) // 2, len(used)))
    name = dice.choice(list(rules))
    rules[name].append([name, ranked[0], name])
    for bodies in rules.values():
        for body in bodies:
            body += ["%prec", dice.choice(ranked)] * (dice.random() < 0.2)
    directives = ["%left", "%left", "%right", "%right", "%nonassoc", "%precedence"]
    return [f"{dice.choice(directives)} {terminal}" for terminal in ranked]


def textbook(
    dice: random.Random,
    is_tangled: bool,
    terminals: list[str] = LETTERS,
    has_precedence: bool = False,
    has_weights: bool = False,
) -> list[str]:
    rules = random_rules(dice, [f'"{terminal}"' for terminal in terminals], is_tangled)
    lines = precedence(dice, rules) if has_precedence else []
    for name, bodies in rules.items():
        for body in bodies:
            # Few distinct weights, so that `--best` has ties to break.
            weight = f" [{dice.choice([0.1, 0.25, 0.5, 0.5, 1.0])}]" if has_weights else ""
            lines.append(f"{name} -> {' '.join(body) or 'ε'}{weight}")
    return lines


def lark(dice: random.Random, is_tangled: bool, overlaps: bool = False) -> list[str]:
    patterns = dice.sample(OVERLAPPING_PATTERNS, 4) if overlaps else [f'"{letter}"' for letter in LETTERS]
    # Trees keep named terminals and drop literal ones.
    named = {f"T{number}": pattern for number, pattern in enumerate(patterns[:3])}
    terminals = [*named, *patterns[3:]]
    rules = random_rules(dice, terminals, is_tangled)

    def decorated(symbol: str) -> str:
        forms = ["{}?", "{}*", "{}+", "[{}]", "{}~1..3", "({} | {})", "({} {})*"]
        return dice.choice(forms).format(symbol, dice.choice(terminals)) if dice.random() < 0.25 else symbol

    lines = precedence(dice, rules) if dice.random() < 0.25 else []
    for name, bodies in rules.items():
        alternatives: list[str] = []
        for body in bodies:
            alias = f" -> {name}{len(alternatives)}" if dice.random() < 0.15 else ""
            alternatives.append(" ".join(body) if "%prec" in body else " ".join(map(decorated, body)) + alias)
        shaping, priority = dice.choice(["", "", "?", "!"]), dice.choice(["", ".1", ".2", ".-1"])
        lines.append(f"{shaping}{name}{priority}: {' | '.join(alternatives)}")
    lines += [f"{name}{dice.choice(['', '', '.2'])}: {pattern}" for name, pattern in named.items()]
    return [*lines, '%ignore " "']


def yacc(dice: random.Random, is_tangled: bool) -> list[str]:
    rules = random_rules(dice, ["A", "B", "'+'", "'*'", "'('", '"<="'], is_tangled)
    lines = ['%token A B LE "<="', *(precedence(dice, rules) if dice.random() < 0.6 else []), "%%"]
    for name, bodies in rules.items():
        for body in bodies:
            # An action inside a rule makes an empty rule.
            if len(body) > 1 and "%prec" not in body and dice.random() < 0.15:
                body.insert(1, "{}")
            body += ["%dprec", str(dice.randint(1, 3))] * (dice.random() < 0.5)
        bodies += [["error", "A"]] * (dice.random() < 0.2)
        lines.append(f"{name}: {' | '.join(map(' '.join, bodies))} ;")
    return lines


class Family(NamedTuple):
    name: str
    extension: str
    lines: Callable[[random.Random, bool], list[str]]
    lexer: str | None = None


FAMILIES = [
    Family("textbook", "cfg", textbook),
    Family("textbook with precedence", "cfg", partial(textbook, has_precedence=True)),
    Family("textbook with weights", "cfg", partial(textbook, has_weights=True)),
    Family("Lark", "lark", lark),
    Family("Yacc", "y", yacc),
    Family(
        "overlapping words with precedence", "cfg", partial(textbook, terminals=OVERLAPPING_WORDS, has_precedence=True)
    ),
    *(Family(f"overlapping words, {x}", "cfg", partial(textbook, terminals=OVERLAPPING_WORDS), x) for x in LEXERS[1:]),
    *(Family(f"overlapping regexes, {x}", "lark", partial(lark, overlaps=True), x) for x in LEXERS[:3]),
]


def subject(seed: int, number: int, folder: Path) -> Subject:
    """The same grammar for the same seed and number, however many others are made."""
    dice = random.Random(f"{seed} {number}")
    lap, place = divmod(number, len(FAMILIES))
    family, home = FAMILIES[place], folder / f"random-{number}"
    lines = family.lines(dice, lap % 2 == 0)
    grammar = write(home / f"grammar.{family.extension}", "\n".join(lines) + "\n")
    return Subject(family.name, grammar, home, [f"--lexer={family.lexer}"] if family.lexer else [])
