"""Lark's Earley parser."""

from collections.abc import Iterable
from typing import Any

from lark import TextSlice, Token, UnexpectedCharacters, UnexpectedEOF, UnexpectedToken
from lark.lark import LarkOptions

from forkline_glr._native import LarkInput, LarkParser
from forkline_glr.lark._lexing import Terminals, Text, lex_with, lexer_state

# For each item that waits for a token, a number for its dotted rule, and that token's type.
Items = list[tuple[int, str]]


class Earley:
    def __init__(self, native: LarkParser, options: LarkOptions, terminals: Terminals, own_lexer: Any) -> None:
        self._native, self._terminals, self._own_lexer = native, terminals, own_lexer
        self._postlex = options.postlex
        self._has_own_code = own_lexer is not None or self._postlex is not None or bool(options.lexer_callbacks)
        self.parse = self._parse_text if options.lexer == "dynamic" else self._parse_tokens

    def _parse_text(self, text: Any, start: str) -> Any:
        if isinstance(text, TextSlice):
            if not text.is_complete_text():
                raise TypeError("the dynamic lexer takes no TextSlice")
            text = text.text
        result, dead_end = self._native.parse_text(text, start)
        if dead_end is None:
            return result
        index, items = dead_end
        if index == len(text):
            raise _early_end(items)
        line, column = LarkInput(text).locate(index)
        raise UnexpectedCharacters(text, index, line, column, _types(items), state=_state(items))

    def _parse_tokens(self, text: Any, start: str) -> Any:
        if not self._has_own_code and type(text) is str:
            # Only an error needs an object for every token.
            result, dead_end = self._native.parse_text(text, start)
            if dead_end is None:
                return result
        tokens: list[Token] = []
        failure = None
        try:
            tokens.extend(self._lex(text))
        except Exception as error:
            # Lark lexes as it parses, so a token before this may be the first error.
            failure = error
        result, dead_end = self._native.parse_tokens(tokens, start, failure is None)
        if dead_end is None:
            return result
        index, items = dead_end
        if index < len(tokens):
            raise UnexpectedToken(tokens[index], _types(items), state=_state(items))
        if isinstance(failure, UnexpectedCharacters) and failure.state is None:
            failure.state = _state(items)
        raise _early_end(items) if failure is None else failure

    def _lex(self, given: Any) -> Iterable[Token]:
        if self._own_lexer is None:
            text = Text(self._native, self._terminals, given)
            tokens = text.tokens(text.scanner())
        else:
            tokens = lex_with(self._own_lexer, lexer_state(given), None)
        return tokens if self._postlex is None else self._postlex.process(tokens)


def _types(items: Items) -> set[str]:
    return {name for _, name in items}


def _state(items: Items) -> frozenset[int]:
    """What `match_examples` compares."""
    return frozenset(item for item, _ in items)


def _early_end(items: Items) -> UnexpectedEOF:
    return UnexpectedEOF([name for _, name in items], state=_state(items))
