"""Tokens from a text, by the native scanner or by a lexer of the user's."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from lark import TextSlice, Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.lexer import LexerState, TerminalDef

from forkline_glr._native import LarkInput, LarkParser, LarkScanner, LarkStack

Terminals = Mapping[str, TerminalDef]


class Text:
    """A text that is being scanned, from the start of its slice."""

    __slots__ = ("_parser", "_terminals", "given", "input", "start", "whole")

    def __init__(self, parser: LarkParser, terminals: Terminals, given: Any) -> None:
        self._parser, self._terminals, self.given = parser, terminals, given
        self.whole, self.start = (given.text, given.start) if isinstance(given, TextSlice) else (given, 0)
        if not isinstance(self.whole, str):
            raise TypeError(f"the input must be a str, not {type(self.whole).__name__}")
        # A pattern sees what is before a slice, but not what is after it.
        self.input = LarkInput(self.whole[: given.end] if given is not self.whole else given)

    def scanner(self, stack: LarkStack | None = None) -> LarkScanner:
        """It tries the terminals that `stack` expects, or else all."""
        scanner = LarkScanner(self._parser, self.input, stack)
        if self.start:
            scanner.index = self.start
        return scanner

    def tokens(self, scanner: LarkScanner, parser_state: Any = None) -> Iterator[Token]:
        """All that are left."""

        def end() -> Iterator[Token]:
            if not scanner.is_at_end:
                raise self.unmatched(scanner, parser_state)
            yield from ()

        # Unlike a generator, this runs no Python for each token.
        return chain(scanner, end())

    def unmatched(self, scanner: LarkScanner, parser_state: Any) -> UnexpectedInput:
        """The error for where the scanner has stopped. If any terminal matches there, the scanner passes that token."""
        allowed, last, index = set(scanner.allowed()) or {"<END-OF-FILE>"}, scanner.last_token, scanner.index
        details: dict[str, Any] = {"state": parser_state, "terminals_by_name": self._terminals}
        if (token := scanner.next_of_any()) is not None:
            return UnexpectedToken(token, allowed, token_history=[last], **details)
        line, column = self.input.locate(index)
        return UnexpectedCharacters(self.whole, index, line, column, allowed, token_history=last and [last], **details)

    def go_on(self, state: LexerState, scanner: LarkScanner) -> None:
        """Moves the scanner to where Lark's state of a lexer is, which the user may have changed."""
        scanner.index, scanner.last_token = state.line_ctr.char_pos, state.last_token

    def note(self, state: LexerState, scanner: LarkScanner) -> None:
        """The reverse of `go_on`."""
        counter, state.last_token = state.line_ctr, scanner.last_token
        counter.char_pos = scanner.index
        counter.line, counter.column = self.input.locate(counter.char_pos)
        counter.line_start_pos = counter.char_pos - counter.column + 1


def lex_with(lexer: Any, state: LexerState, parser_state: Any) -> Iterator[Token]:
    """Calls a lexer of the user's, in whichever of Lark's three ways it asks for."""
    interface, text = getattr(lexer, "__future_interface__", 0), state.text
    if interface < 2 and isinstance(text, TextSlice) and not text.is_complete_text():
        raise TypeError(f"a lexer with interface {interface} takes no TextSlice")
    arguments = (state, parser_state) if interface else (text.text if isinstance(text, TextSlice) else text,)
    tokens: Iterator[Token] = lexer.lex(*arguments)
    return tokens


def lexer_state(text: Any) -> LexerState:
    """The start of a text, or of whatever a lexer of the user's takes."""
    return LexerState(TextSlice.cast_from(text) if isinstance(text, str | bytes) else text)
