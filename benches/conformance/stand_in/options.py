"""Random combinations of Lark's options, and what is done with the parser."""

import random
import re
from dataclasses import dataclass
from typing import Any

from like.library import lark

MODES: dict[str, dict[str, object]] = {
    "lalr": {"parser": "lalr"},
    "lalr, basic": {"parser": "lalr", "lexer": "basic"},
    "earley": {},
    "earley, basic": {"lexer": "basic"},
    "explicit": {"ambiguity": "explicit"},
    "explicit, basic": {"ambiguity": "explicit", "lexer": "basic"},
}


class Marker(lark.Transformer[Any, Any]):
    """It returns every sort of value, under the names that random grammars have."""

    def x(self, children: list[Any]) -> object:
        return "x", children

    def y(self, children: list[Any]) -> object:
        return lark.Tree("why", children[::-1])

    def item(self, children: list[Any]) -> object:
        return children[-1] if children else None

    def A(self, token: lark.Token) -> object:
        return len(token)

    def COMMA(self, token: lark.Token) -> object:
        return lark.Tree("comma", [token])


class Passer:
    """A postlexer that changes nothing."""

    always_accept = ("A",)

    def process(self, tokens: Any) -> Any:
        return tokens


@dataclass(frozen=True)
class Trial:
    options: dict[str, Any]
    # The terminals whose tokens a lexer callback notes.
    watched: list[str]
    goes_past_errors: bool

    def build(self, kind: type[lark.Lark], text: str, usual: dict[str, Any]) -> "Built":
        noted: list[object] = []

        def note(token: lark.Token) -> lark.Token:
            noted.append(token)
            return token

        callbacks = dict.fromkeys(self.watched, note)
        return Built(kind(text, **(usual | self.options), lexer_callbacks=callbacks), noted, self.goes_past_errors)


@dataclass(frozen=True)
class Built:
    parser: lark.Lark
    noted: list[object]
    goes_past_errors: bool

    def parse(self, text: str) -> object:
        def note(error: lark.UnexpectedInput) -> bool:
            self.noted.append((type(error).__name__, error.pos_in_stream))
            return len(self.noted) < 50

        self.noted.clear()
        tree = self.parser.parse(text, self.parser.options.start[0], note if self.goes_past_errors else None)
        return [tree, *self.noted] if self.noted else tree


def trial(dice: random.Random, mode: str, parser: lark.Lark, is_wild: bool) -> Trial:
    """`parser` has the grammar's names. Options that change a language are only for the `is_wild`."""
    options = MODES[mode] | {
        "maybe_placeholders": dice.random() < 0.6,
        "keep_all_tokens": dice.random() < 0.3,
        "propagate_positions": dice.random() < 0.7,
    }
    rules = sorted({str(rule.origin.name) for rule in parser.rules if re.fullmatch(r"[a-z]\w*", rule.origin.name)})
    start, is_lalr = parser.options.start[0], options.get("parser") == "lalr"
    has_lexer = is_lalr or "lexer" in options
    extras: list[tuple[bool, str, object]] = [
        (True, "start", list(dict.fromkeys([start, *dice.sample(rules, min(len(rules), 2))]))),
        (is_lalr, "transformer", Marker()),
        (is_wild, "priority", dice.choice(["invert", None])),
        (is_wild, "g_regex_flags", dice.choice([re.I, re.S, re.M | re.A])),
        (is_wild, "regex", True),
        (is_wild and has_lexer, "postlex", Passer()),
    ]
    options |= {name: value for is_allowed, name, value in extras if is_allowed and dice.random() < 0.2}
    names = [terminal.name for terminal in parser.terminals]
    # With several callbacks, Lark loses the calls for a regex that has keywords.
    watched = dice.sample(names, 1) if has_lexer and names and dice.random() < 0.4 else []
    return Trial(options, watched, is_lalr and dice.random() < 0.2)
