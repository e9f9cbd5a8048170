"""Random grammars and inputs: parsers that are rich in operators and loops, and lexers that are rich in modes."""

import random
from collections.abc import Callable
from dataclasses import dataclass

LETTERS = "abc"
SIGNS = "+-*!?"
LONGEST_INPUT = 16
DEEPEST = 6


@dataclass(frozen=True)
class Piece:
    """A part of a rule, and a way to draw a text for it at some depth of calls."""

    source: str
    draw: Callable[[int], str]


class Writer:
    def __init__(self, dice: random.Random, atom: Callable[[], Piece]) -> None:
        self.dice, self.atom = dice, atom
        self.rules: dict[str, list[Piece]] = {}

    def literal(self, text: str) -> Piece:
        return Piece(f"'{text}'", lambda _: text)

    def one_of(self, source: str, characters: str) -> Piece:
        return Piece(source, lambda _: self.dice.choice(characters))

    def call(self, name: str) -> Piece:
        return Piece(name, lambda depth: self.dice.choice(self.rules[name]).draw(depth + 1) if depth < DEEPEST else "a")

    def sequence(self, parts: list[Piece]) -> Piece:
        return Piece(" ".join(part.source for part in parts), lambda depth: "".join(part.draw(depth) for part in parts))

    def body(self, nesting: int = 0, fewest: int = 1) -> Piece:
        return self.sequence([self.element(nesting) for _ in range(self.dice.choice([fewest, 1, 1, 2, 2, 3]))])

    def solid(self, body: Piece) -> Piece:
        """Mostly makes sure that it is not empty, since ANTLR refuses a loop that can be."""
        can_be_empty = any(not body.draw(DEEPEST) for _ in range(12))
        letter = [self.literal(self.dice.choice(LETTERS))] * (can_be_empty and self.dice.random() < 0.9)
        return self.sequence([body, *letter][:: self.dice.choice([1, -1])])

    def element(self, nesting: int) -> Piece:
        inner = self.atom()
        if nesting < 2 and self.dice.random() < 0.25:
            branches = [self.solid(self.body(nesting + 1)) for _ in range(self.dice.randint(1, 3))]
            source = " | ".join(branch.source for branch in branches)
            inner = Piece(f"({source})", lambda depth: self.dice.choice(branches).draw(depth))
        if self.dice.random() < 0.6:
            return inner
        sign, fewest, most = self.dice.choice([("?", 0, 1), ("*", 0, 3), ("+", 1, 3)])
        source = inner.source + sign + "?" * (self.dice.random() < 0.35)
        return Piece(source, lambda depth: "".join(inner.draw(depth) for _ in range(self.dice.randint(fewest, most))))

    def inputs(self, draw: Callable[[], str], alphabet: str) -> list[str]:
        texts = [text for text in dict.fromkeys(draw() for _ in range(40)) if len(text) <= LONGEST_INPUT][:20]
        for text in texts[:6]:
            at = self.dice.randint(0, len(text))
            texts.append(text[:at] + self.dice.choice(["", *alphabet]) + text[at + 1 :])
        return list(dict.fromkeys(["", *texts]))


def parser(dice: random.Random) -> tuple[str, list[str]]:
    """A combined grammar called G that starts at `s`, and inputs for it."""
    names = ["e", "p", "q"][: dice.randint(1, 3)]

    def atom() -> Piece:
        kind = dice.random()
        if kind < 0.3:
            return writer.call(dice.choice(names))
        if kind < 0.36:
            return dice.choice([writer.one_of(".", LETTERS + SIGNS), writer.one_of("~'a'", "bc")])
        return writer.literal(dice.choice(LETTERS * 2 + SIGNS))

    def sign() -> Piece:
        return writer.literal(dice.choice(SIGNS))

    def operator(own: Piece) -> Piece:
        middle = dice.choice(
            [[sign()]] * 4 + [[sign(), own, sign()], [sign(), writer.body(1)], [writer.solid(writer.body(1))]]
        )
        parts = dice.choice([[own, *middle, own]] * 3 + [[sign(), *middle[1:], own], [own, *middle], [own, own]])
        piece = writer.sequence(parts)
        return Piece("<assoc=right> " * (dice.random() < 0.2) + piece.source, piece.draw)

    writer = Writer(dice, atom)
    for name in names:
        # A first letter makes indirect left recursion, which ANTLR refuses, rarer.
        first = [[writer.literal(dice.choice(LETTERS))] * (dice.random() < 0.7) for _ in range(dice.randint(1, 2))]
        alternatives = [writer.solid(writer.sequence([*start, writer.body(fewest=0)])) for start in first]
        if dice.random() < (0.8 if name == "e" else 0.2):
            alternatives += [writer.literal("a"), *(operator(writer.call(name)) for _ in range(dice.randint(1, 5)))]
        dice.shuffle(alternatives)
        writer.rules[name] = alternatives
    start = dice.choice([writer.call("e"), writer.body()])
    lines = ["grammar G;", f"s: {start.source} EOF;"]
    lines += [f"{name}: {' | '.join(it.source for it in rule)};" for name, rule in writer.rules.items()]
    lines += [f"T{number}: '{text}';" for number, text in enumerate(LETTERS + SIGNS)]
    # Starting deep keeps most texts short.
    return "\n".join(lines) + "\n", writer.inputs(lambda: start.draw(dice.randrange(DEEPEST)), LETTERS + SIGNS)


def lexer(dice: random.Random) -> tuple[str, list[str]]:
    """A lexer grammar called G, and inputs for it."""
    modes = ["DEFAULT_MODE", "M", "N"][: dice.randint(1, 3)]
    names = {mode: [f"{mode[0]}{number}" for number in range(dice.randint(2, 4))] for mode in modes}
    alphabet = LETTERS + "Aé"

    def atom() -> Piece:
        kind = dice.random()
        if kind < 0.12:
            return writer.call(dice.choice(["F", "F", *names[dice.choice(modes)]]))
        if kind < 0.4:
            sets = [(".", alphabet), ("~'a'", "bcé"), ("[a-b]", "ab"), ("~[bc]", "aAé"), (r"[\p{Ll}]", "abé")]
            return writer.one_of(*dice.choice([*sets, ("'b'..'c'", "bc")]))
        return writer.literal("".join(dice.choices(alphabet + LETTERS, k=dice.choice([1, 1, 2]))))

    def alternative() -> Piece:
        first = [writer.literal(dice.choice(LETTERS))] * (dice.random() < 0.6)
        last = [Piece("('c' | EOF)", lambda _: "c")] * (dice.random() < 0.08)
        return writer.sequence([*first, writer.solid(writer.body()), *last])

    def commands() -> str:
        products = ["skip", "more", "type(X)", "channel(HIDDEN)"]
        changes = [f"pushMode({dice.choice(modes)})", f"mode({dice.choice(modes)})", "popMode"]
        chosen = [dice.choice(products)] * (dice.random() < 0.3) + [dice.choice(changes)] * (dice.random() < 0.4)
        return f" -> {', '.join(chosen)}" if chosen else ""

    writer = Writer(dice, atom)
    lines = ["lexer grammar G;", *["options { caseInsensitive = true; }"] * (dice.random() < 0.2), "tokens { X }"]
    for mode in modes:
        lines += [f"mode {mode};"] * (mode != modes[0])
        for name in ["F"] * (mode == modes[0]) + names[mode]:
            writer.rules[name] = [alternative() for _ in range(dice.choice([1, 1, 2]))]
            body = " | ".join(it.source for it in writer.rules[name])
            lines.append(f"fragment F: {body};" if name == "F" else f"{name}: ({body}){commands()};")
        lines += [f"{mode[0]}_ANY: .;"] * (dice.random() < 0.6)

    def draw() -> str:
        return "".join(
            writer.call(name).draw(DEEPEST - 3) for name in dice.choices(list(writer.rules), k=dice.randint(1, 4))
        )

    return "\n".join(lines) + "\n", writer.inputs(draw, alphabet)
