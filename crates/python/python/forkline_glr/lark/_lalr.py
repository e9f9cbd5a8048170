"""Lark's LALR parser, in the shape that Lark's `InteractiveParser` drives."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any

from lark import Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.grammar import NonTerminal, Rule, Terminal
from lark.indenter import Indenter
from lark.lark import LarkOptions
from lark.lexer import Lexer, LexerState, LexerThread
from lark.parsers.lalr_analysis import Reduce, Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser

from forkline_glr._native import LarkInput, LarkParser, LarkScanner, LarkStack
from forkline_glr.lark._lexing import Terminals, Text, lex_with, lexer_state


class Lalr:
    def __init__(self, native: LarkParser, options: LarkOptions, terminals: Terminals, own_lexer: Any) -> None:
        self.native, self.terminals, self.own_lexer = native, terminals, own_lexer
        self.postlex: Any = options.postlex
        self._indenter = self.postlex if _is_plain_indenter(self.postlex) and not options.lexer_callbacks else None
        # Whether the tokens go from the scanner to the stack without passing through Python.
        self._is_native = own_lexer is None and self.postlex is self._indenter

    def parse(self, text: Any, start: str) -> Any:
        stack = LarkStack(self.native, start)
        if not self._is_native or type(text) is not str:
            return self.parse_from_state(self._state(stack, text))
        # Lark's state of a lexer costs as much as a short parse, so it is made only for an error.
        scanner = LarkScanner(self.native, LarkInput(text), stack)
        if (obstacle := stack.finish_with(scanner, self._indenter)) is None:
            return stack.value
        state = self._state(stack, text)
        raise state.with_parser(state.error(*obstacle, state.scanner()[0], scanner))

    def interactive(self, text: Any, start: str) -> InteractiveParser:
        return self._state(LarkStack(self.native, start), text).interactive()

    def _state(self, stack: LarkStack, text: Any) -> "ParserState":
        return ParserState(self, stack, LexerThread(_Lexer(self), None if text is None else lexer_state(text)))

    def parse_past_errors(self, text: Any, start: str, on_error: Callable[[UnexpectedInput], bool]) -> Any:
        """Goes on after each error for which `on_error` returns true."""
        parser, has_met_end = self.interactive(text, start), False
        while True:
            try:
                return parser.resume_parse()
            except UnexpectedInput as error:
                # The handler gets the end of the text once, since that can never be skipped.
                is_at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
                state: Any = parser.lexer_thread.state
                index = state.line_ctr.char_pos if isinstance(error, UnexpectedCharacters) else None
                if (is_at_end and has_met_end) or not on_error(error):
                    raise
                # A character that nothing matches is skipped, unless the handler has moved on itself.
                if index is not None and index == state.line_ctr.char_pos:
                    state.line_ctr.feed(state.text.text[index : index + 1])
                has_met_end = is_at_end

    def parse_from_state(self, state: "ParserState", last_token: Token | None = None) -> Any:
        """Parses the rest of the text."""
        try:
            if self.own_lexer is not None:
                return state.finish(state.lexer.lex(state), last_token)
            text, scanner = state.scanner()
            try:
                if not self._is_native:
                    return state.finish(self.postlex.process(text.tokens(scanner, state)), last_token)
                if (obstacle := state.stack.finish_with(scanner, self._indenter)) is not None:
                    raise state.error(*obstacle, text, scanner)
                return state.stack.value
            finally:
                text.note(state.lexer.state, scanner)
        except UnexpectedInput as error:
            state.with_parser(error)
            raise


class ParserState:
    """Stands for Lark's class of this name. `state_stack` and `value_stack` cannot be changed."""

    def __init__(self, parser: Lalr, stack: LarkStack, lexer: Any) -> None:
        self._parser, self.stack, self.lexer = parser, stack, lexer
        self.parse_conf = _Conf(stack)

    @property
    def position(self) -> int:
        return self.stack.state

    @property
    def state_stack(self) -> tuple[int, ...]:
        return tuple(self.stack.states)

    @property
    def value_stack(self) -> tuple[Any, ...]:
        return tuple(self.stack.values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ParserState):
            return NotImplemented
        return (len(self.stack), self.position) == (len(other.stack), other.position)

    def copy(self, deepcopy_values: bool = True) -> "ParserState":
        stack = self.stack.copy(deepcopy(self.stack.values) if deepcopy_values else None)
        return ParserState(self._parser, stack, self.lexer)

    __copy__ = copy

    def interactive(self) -> InteractiveParser:
        itself: Any = self
        return InteractiveParser(self._parser, itself, self.lexer)

    def with_parser(self, error: UnexpectedInput) -> UnexpectedInput:
        error.interactive_parser = self.interactive()
        return error

    def scanner(self) -> tuple[Text, LarkScanner]:
        """One that goes on where the lexer is."""
        if self.lexer.state is None:
            raise TypeError("this parser was given no text")
        lexer: _Lexer = self.lexer.lexer
        return lexer.scanner(self.lexer.state, self.stack)

    def feed_token(self, token: Token, is_end: bool = False) -> Any:
        # `InteractiveParser.accepts` takes the callbacks away from a copy, to try a token on it.
        if not (self.stack.feed(token) if self.parse_conf.callbacks else self.stack.accepts(token.type)):
            raise self.unexpected(token)
        return self.stack.value if is_end else None

    def finish(self, tokens: Iterator[Token], last: Token | None) -> Any:
        """Feeds the tokens, and then the end of the text."""
        if (obstacle := self.stack.finish_with_tokens(tokens)) is not None:
            kind, token = obstacle
            raise self.unexpected(token if kind == "token" else _end_after(last if token is None else token))
        return self.stack.value

    def error(self, obstacle: str, last: Token | None, text: Text, scanner: LarkScanner) -> UnexpectedInput:
        """The error for what has stopped `LarkStack.finish_with`."""
        if obstacle == "text":
            error = text.unmatched(scanner, self)
        else:
            error = self.unexpected(last if obstacle == "token" else _end_after(last))
        text.note(self.lexer.state, scanner)
        return error

    def unexpected(self, token: Token | None) -> UnexpectedToken:
        expected = {name for name, _, _ in self.stack.choices(self.position) if name.isupper()}
        return UnexpectedToken(token, expected, state=self)


class _Conf:
    """As much of Lark's `ParseConf` as `InteractiveParser` reads: `parse_table.states[state]` and `callbacks`."""

    callbacks: Any = True

    def __init__(self, stack: LarkStack) -> None:
        self._stack = stack

    @property
    def parse_table(self) -> "_Conf":
        return self

    states = parse_table

    def __getitem__(self, state: int) -> dict[str, tuple[Any, Any]]:
        return {
            name: (Shift, target) if rule is None else (Reduce, _rule(*rule))
            for name, target, rule in self._stack.choices(state)
        }


class _Lexer(Lexer):
    """The lexer of one parse that the user can step through."""

    def __init__(self, parser: Lalr) -> None:
        self._parser = parser
        self._text: Text | None = None

    def scanner(self, state: LexerState, stack: LarkStack) -> tuple[Text, LarkScanner]:
        if self._text is None or self._text.given is not state.text:
            self._text = Text(self._parser.native, self._parser.terminals, state.text)
        scanner = self._text.scanner(stack)
        self._text.go_on(state, scanner)
        return self._text, scanner

    def lex(self, lexer_state: LexerState, parser_state: Any) -> Iterator[Token]:
        own, postlex = self._parser.own_lexer, self._parser.postlex
        tokens = self._scan(lexer_state, parser_state) if own is None else lex_with(own, lexer_state, parser_state)
        return tokens if postlex is None else postlex.process(tokens)

    def _scan(self, state: LexerState, parser_state: ParserState) -> Iterator[Token]:
        text, scanner = self.scanner(state, parser_state.stack)
        try:
            for token in text.tokens(scanner, parser_state):
                text.note(state, scanner)
                yield token
                text.go_on(state, scanner)
        except UnexpectedInput:
            text.note(state, scanner)
            raise
        text.note(state, scanner)


def _is_plain_indenter(postlex: object) -> bool:
    """Whether it is an `Indenter` that changes only the settings."""
    methods = ("process", "_process", "handle_NL")
    return all(getattr(getattr(postlex, it, None), "__func__", None) is getattr(Indenter, it) for it in methods)


def _rule(lhs: str, rhs: list[tuple[str, bool]]) -> Rule:
    return Rule(NonTerminal(lhs), [Terminal(name) if is_terminal else NonTerminal(name) for name, is_terminal in rhs])


def _end_after(last: Token | None) -> Token:
    return Token.new_borrow_pos("$END", "", last) if last else Token("$END", "", 0, 1, 1)
