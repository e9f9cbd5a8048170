"""Random Lark grammars over a few letters, so that their terminals overlap."""

import random
from dataclasses import dataclass, field

ALPHABET = "abcB1 ,-\n"
STRINGS = ['"a"', '"b"', '"c"', '"ab"', '"aa"', '"bc"', '"abc"', '"B"', '"1"', '","', '"-"', '"--"', '"a b"', '" "']
CASELESS = ['"b"i', '"ab"i', '"a"i']
RANGES = ['"a".."b"', '"a".."c"', '"0".."9"']
# None has a `|` outside a group, which Lark lets spill into a composed terminal.
REGEXES = [
    *["/a/", "/a+/", "/b+/i", "/[ab]/", "/[ab]+/", "/[a-c]+/", "/[bc]{1,2}/", "/ab?/", "/a*b/", "/a+?/", "/(ab)+/"],
    *["/(a|ab)/", "/(ab|a)/", r"/\w/", r"/\w+/", r"/\d+/", "/-?1/", "/[^a]/", "/./", "/a ?/", "/c.*?c/"],
    *["/a(?!b)/", "/a(?=b)/", "/(?<!a)b/", r"/b\b/"],
]
COMMON = ["INT", "SIGNED_INT", "DIGIT", "CNAME", "WORD", "LETTER", "LCASE_LETTER", "WS", "NEWLINE"]
BLANKS = ['" "', '" "', "/ +/", r"/\s+/", r"/[ \n]/"]
OVERLAPPING = ['"-"', '"c"', '","', '"ab"', "/-+/", "/b+/", "/ a?/", r"/-[^\n]*/", "/[ c]+/", '" " "-"?']
# Lark orders terminals by name in the end, and would itself give some of these names to literals.
TERMINAL_NAMES = ["A", "AB", "C", "KEY", "T", "Z", "_D", "_U", "COMMA"]
RULE_NAMES = ["x", "y", "z", "item", "_in", "_list"]
TEMPLATES = ["{0}", "{0} {0}?", '{0} ("," {0})*', '"-" [{0}]', "{0} | {1}{{{0}}} {0}", "{0}+"]
OPERATORS = ["?", "?", "*", "*", "+", "+", "~2", "~0..2", "~1..3"]


@dataclass
class Writer:
    dice: random.Random
    # How often a rule is made ambiguous on purpose; the tame grammars are those that LALR can take.
    wildness: float
    ranking: float
    lines: list[str] = field(default_factory=list)
    terminals: list[str] = field(default_factory=list)
    literals: list[str] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)
    template: str | None = None

    def chance(self, share: float) -> bool:
        return self.dice.random() < share

    def priority(self) -> str:
        return f".{self.dice.choice([-2, -1, 0, 1, 1, 2, 3])}" if self.chance(self.ranking) else ""

    def literal(self) -> str:
        return self.dice.choice(self.dice.choices([STRINGS, CASELESS, RANGES, REGEXES], [10, 1, 1, 6])[0])

    def pattern(self) -> str:
        if self.chance(0.7):
            return self.literal()
        first, second = (self.dice.choice([self.literal(), self.literal(), *self.terminals[-1:]]) for _ in range(2))
        forms = ["{} {}", "{} | {}", "{} {}?", "{} {}*", "({} | {})+", "{}+", "[{}] {}", "{}~2", "{}~1..2 {}"]
        return self.dice.choice(forms).format(first, second)

    def write_terminals(self) -> None:
        for name in self.dice.sample(TERMINAL_NAMES, self.dice.randint(0, 4)):
            self.lines.append(f"{name}{self.priority()}: {self.pattern()}")
            self.terminals.append(name)
        if self.chance(0.25):
            name, renamed = self.dice.choice(COMMON), self.chance(0.3)
            self.lines.append(f"%import common.{name}" + " -> N" * renamed)
            self.terminals.append("N" if renamed else name)
        self.literals = [self.literal() for _ in range(self.dice.randint(2, 5))]

    def write_ignored(self) -> None:
        for number in range(self.dice.choice([0, 0, 1, 1, 1, 2, 2, 3])):
            ignored = self.dice.choice(OVERLAPPING if self.chance(0.7 if number else 0.25) else BLANKS)
            if self.terminals and self.chance(0.12):
                ignored = self.dice.choice(self.terminals)
            elif self.chance(0.3):
                self.lines.append(f"SKIP{number}{self.priority()}: {ignored}")
                ignored = f"SKIP{number}"
            self.lines.append(f"%ignore {ignored}")

    def terminal(self) -> str:
        return self.dice.choice(self.terminals + self.literals)

    def symbol(self, later: list[str]) -> str:
        if self.chance(0.04 + self.wildness / 4):
            return self.dice.choice(self.rules)
        return self.dice.choice(later) if later and self.chance(0.45) else self.terminal()

    def item(self, later: list[str], depth: int) -> str:
        if depth and self.chance(0.18):
            choices = [self.sequence(later, depth - 1, 2) for _ in range(self.dice.randint(1, 2))]
            if self.chance(0.5):
                return f"[{' | '.join(choices)}]"
            item = f"({' | '.join(choices)})"
        elif self.template and self.chance(0.2):
            item = f"{self.template}{{{self.symbol(later)}}}"
        else:
            item = self.symbol(later)
        if self.chance(0.06):
            return f"[{item}]"
        return item + self.dice.choice(OPERATORS) if self.chance(0.15 + self.wildness / 3) else item

    def sequence(self, later: list[str], depth: int, longest: int) -> str:
        return " ".join(self.item(later, depth) for _ in range(self.dice.randint(1, longest)))

    def body(self, name: str) -> str:
        later = self.rules[self.rules.index(name) + 1 :]
        choices = [self.sequence(later, self.dice.choice([1, 1, 2]), 3) for _ in range(self.dice.choice([1, 2, 2, 3]))]
        # Most rules are in use.
        if later and self.chance(0.6):
            choices[0] = self.dice.choice(["{0} {1}", "{1} {0}"]).format(choices[0], later[0])
        token = self.terminal()
        extras = [
            (0.25, self.dice.choice([f"{name} {token}", f"{token} {name}", f"{token} {name} {self.terminal()}"])),
            (self.wildness, self.dice.choice([f"{name} {name}", f"{name} {token} {name}", self.symbol(later)])),
            (0.1, ""),
            (0.03, self.dice.choice(self.rules)),
        ]
        choices = list(dict.fromkeys(choices + [extra for share, extra in extras if self.chance(share)]))
        self.dice.shuffle(choices)
        may_alias = not name.startswith("_")
        return " | ".join(
            f"{choice} -> as{n}" if may_alias and self.chance(0.15) else choice for n, choice in enumerate(choices)
        )

    def head(self, name: str) -> str:
        marks = ["", "", "", "!"] if name.startswith("_") else ["", "", "", "", "?", "?", "!", "!", "!?"]
        return self.dice.choice(marks) + name

    def write_rules(self) -> None:
        self.rules = ["start", *self.dice.sample(RULE_NAMES, self.dice.choice([0, 1, 1, 2, 2, 3, 4]))]
        if self.chance(0.15):
            self.template = self.dice.choice(["t", "_t"])
            body = self.dice.choice(TEMPLATES).format("p", self.template)
            self.lines.append(f"{self.head(self.template)}{{p}}{self.priority()}: {body}")
        if self.chance(0.05):
            self.lines.append(f"endless: {self.terminal()} endless")
            self.literals.append("endless")
        self.lines[:0] = [f"{self.head(name)}{self.priority()}: {self.body(name)}" for name in self.rules]

    def write_changes(self) -> None:
        name = self.dice.choice(self.rules)
        if self.chance(0.08):
            self.lines.append(f"%extend {name}: {self.sequence([], 1, 2)}")
        if self.chance(0.05):
            self.lines.append(f"%override {self.head(name)}{self.priority()}: {self.body(name)}")
        if self.terminals and self.chance(0.1):
            directive = self.dice.choice(["%extend", "%override"])
            self.lines.append(f"{directive} {self.dice.choice(self.terminals)}: {self.literal()}")


def random_grammar(dice: random.Random) -> str:
    writer = Writer(dice, wildness=dice.choice([0, 0, 0.15, 0.4]), ranking=dice.choice([0, 0.2, 0.6]))
    writer.write_terminals()
    writer.write_ignored()
    writer.write_rules()
    writer.write_changes()
    return "\n".join(writer.lines) + "\n"
