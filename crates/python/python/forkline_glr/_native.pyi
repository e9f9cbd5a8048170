# The docstrings are those of the native module, repeated for editors. A test holds the two together.

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, SupportsIndex, TypeVar, final, overload

from ._grammar import Notation
from ._parser import Input
from ._records import Completion, Diagnostic, Ignored, Loop, Recovery, Rule

__all__ = [
    "Ambiguity",
    "Derivation",
    "Forest",
    "LarkInput",
    "LarkParser",
    "LarkScanner",
    "LarkStack",
    "NativeGrammar",
    "NativeParser",
    "Tree",
    "__version__",
]

_T = TypeVar("_T")

__version__: str

@final
class NativeGrammar:
    def __new__(cls, text: str, options: dict[str, object], load: Callable[[Path], str]) -> NativeGrammar: ...
    def notation(self) -> Notation: ...
    def start(self) -> str: ...
    def terminals(self) -> list[str]: ...
    def nonterminals(self) -> list[str]: ...
    def rules(self) -> list[Rule]: ...
    def warnings(self) -> tuple[Diagnostic, ...]: ...

@final
class NativeParser:
    def __new__(cls, grammar: NativeGrammar, options: dict[str, object]) -> NativeParser: ...
    def rules(self) -> list[Rule]: ...
    def parse(self, text: Input) -> Forest: ...
    def recognize(self, text: Input) -> bool: ...
    def recover(self, text: str) -> Recovery: ...
    def complete(self, prefix: Input) -> Completion: ...

@final
class Forest:
    """Every reading of one input, with what they have in common stored once.

    Iterating over it gives its trees, as `trees()` does.
    """

    @property
    def text(self) -> str:
        """The input. A list of words is joined with single blanks."""
    @property
    def is_ambiguous(self) -> bool:
        """Whether there is more than one derivation. This does not count them."""
    def count(self) -> int:
        """The exact number of derivations, without listing them.

        Raises `LoopError` if a loop makes it infinite.
        """
    def derivations(self) -> Iterator[Derivation]:
        """The derivations, lazily, in an order that depends on grammar and input alone.

        Where there are loops, these are the derivations that go round none.
        """
    def trees(
        self,
        *,
        raw: bool = False,
        placeholders: bool = False,
        ignored: bool = False,
        leaves: str | Iterable[str] | None = None,
    ) -> Iterator[Tree]:
        """The tree of each of `derivations()`, lazily. The options are those of `tree()`."""
    def tree(
        self,
        *,
        raw: bool = False,
        placeholders: bool = False,
        ignored: bool = False,
        leaves: str | Iterable[str] | None = None,
    ) -> Tree:
        """The only tree, shaped as the grammar says. Raises `AmbiguityError` if there are several.

        `raw` keeps every token and written rule. `placeholders` leaves a node for what an absent `[...]`
        of a Lark grammar would have held. `ignored` keeps the text between tokens. `leaves` names rules
        that show as tokens.
        """
    def nth(self, index: SupportsIndex) -> Derivation:
        """The derivation at `index` in `derivations()`, without listing those before it.

        The index counts from 0, or from the end if it is negative, and may have any size. Raises
        `IndexError` if there is no such derivation.
        """
    def samples(self, seed: int | None = None) -> Iterator[Derivation]:
        """Endless independent draws from `derivations()`, in which each is as likely.

        A seed from 0 to 2**64 - 1 always gives the same draws, which are those of the command's `--seed`.
        """
    def best(self) -> Iterator[Derivation]:
        """All derivations from the heaviest down, lazily. A rule without a weight weighs 1.

        Where there are loops they never end, and a loop that gains weight raises `LoopError`.
        """
    def ambiguities(self) -> list[Ambiguity]:
        """Each stretch that has several readings, by where it starts and then outermost first."""
    def loops(self) -> list[Loop]:
        """What makes the count infinite, by position. It is empty if the count is finite."""
    def without_loops(self, unroll: int = 0) -> Forest:
        """The finite forest of the trees in which a nonterminal repeats at most `unroll` times over one stretch."""
    def prioritized(self) -> Forest:
        """The forest of the readings that Lark's rule priorities or Bison's `%dprec` prefer. Ties all stay."""
    def __iter__(self) -> Iterator[Tree]: ...

@final
class Ambiguity:
    """A stretch of the input that one nonterminal derives in several ways."""

    @property
    def name(self) -> str:
        """The nonterminal's name."""
    @property
    def text(self) -> str:
        """The text of the stretch."""
    @property
    def start(self) -> int:
        """The index of its first character."""
    @property
    def end(self) -> int:
        """The index just past its last character."""
    @property
    def line(self) -> int:
        """The line of its start, from 1."""
    @property
    def column(self) -> int:
        """The column of its start, in characters from 1."""
    def readings(self) -> Iterator[Derivation]:
        """A derivation of the stretch for each way in which its top rule and that rule's children can be chosen.

        They come lazily, and there are at least two. In each, every child takes its first derivation.
        """

@final
class Derivation:
    """One reading of the input, as the rules of its rightmost derivation. `str()` gives their numbers.

    Derivations are equal if they are of one parser, with the same rules and tokens at the same places.
    """

    @property
    def rules(self) -> list[int]:
        """The numbers of its rules, in the order of the rightmost derivation."""
    @property
    def weight(self) -> float:
        """The product of its rules' weights, where a rule without one weighs 1."""
    @property
    def log_weight(self) -> float:
        """The natural logarithm of its weight, which does not underflow on a long input."""
    def tree(
        self,
        *,
        raw: bool = False,
        placeholders: bool = False,
        ignored: bool = False,
        leaves: str | Iterable[str] | None = None,
    ) -> Tree:
        """Its tree. The options are those of `Forest.tree()`."""
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class Tree:
    """A node of a parse tree, with all below it: a rule's node, a token or a placeholder.

    It is a sequence of its children, and `str()` gives an S-expression. Trees are equal if they have the
    same shape, names, offsets and token texts. No method recurses, so a tree may have any depth.
    """

    @property
    def name(self) -> str:
        """Its symbol's name. Unless the tree is raw, an alias or a template's name takes its place."""
    @property
    def text(self) -> str:
        """The input from its first token to its last, which is `forest.text[start:end]`."""
    @property
    def start(self) -> int:
        """The index of its first character."""
    @property
    def end(self) -> int:
        """The index just past its last character."""
    @property
    def line(self) -> int:
        """The line of its start, from 1."""
    @property
    def column(self) -> int:
        """The column of its start, in characters from 1."""
    @property
    def end_line(self) -> int:
        """The line of `end`."""
    @property
    def end_column(self) -> int:
        """The column of `end`."""
    @property
    def rule(self) -> int | None:
        """The number of the rule that made it, or `None` for a token or a placeholder."""
    @property
    def is_token(self) -> bool:
        """Whether it is a token, or a rule that was asked for in `leaves`."""
    @property
    def is_placeholder(self) -> bool:
        """Whether it stands for a child of an absent `[...]`. Its name and its text are then empty."""
    @property
    def children(self) -> list[Tree]:
        """A new list of its children, from left to right."""
    @property
    def parent(self) -> Tree | None:
        """The node that it is a child of, or `None` for the root."""
    @property
    def weight(self) -> float:
        """The product of the weights of the rules that show in it, where a rule without one weighs 1."""
    @property
    def ignored_before(self) -> list[Ignored]:
        """What was skipped just before its first token, if the tree was made with `ignored=True`."""
    @property
    def ignored_after(self) -> list[Ignored]:
        """What was skipped just after its last token, if the tree was made with `ignored=True`."""
    def walk(self) -> Iterator[Tree]:
        """This node and all below it, lazily, parents first and from left to right."""
    def tokens(self) -> list[Tree]:
        """The tokens in it, from left to right."""
    def fold(self, action: Callable[[Tree, list[_T]], _T]) -> _T:
        """Calls `action(node, values)` for each node, children first, and returns its value for this node.

        `values` is the list of what it returned for the node's children.
        """
    def to_nltk(self, *, probabilistic: bool = False) -> Any:
        """The same tree as an `nltk.Tree`, which needs the package `nltk`.

        A token becomes its text, or its name if it has none, and a placeholder becomes `None`. With
        `probabilistic`, the nodes are `nltk.ProbabilisticTree`s whose `prob()` is their `weight`.
        """
    def __len__(self) -> int: ...
    def __bool__(self) -> bool: ...
    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Tree: ...
    @overload
    def __getitem__(self, index: slice, /) -> list[Tree]: ...
    def __iter__(self) -> Iterator[Tree]: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

# What `forkline_glr.lark` is built on. Its tokens and trees are `Any` here, since Lark need not be installed.

_Answer = tuple[Any, tuple[int, list[tuple[int, str]]] | None]
_Obstacle = tuple[Literal["token", "text", "end"], Any]

@final
class LarkParser:
    def __new__(cls, setup: object) -> LarkParser: ...
    def parse_text(self, text: str, start: str) -> _Answer: ...
    def parse_tokens(self, tokens: list[Any], start: str, are_all: bool) -> _Answer: ...

@final
class LarkInput:
    def __new__(cls, string: str) -> LarkInput: ...
    def locate(self, index: int) -> tuple[int, int]: ...

@final
class LarkScanner:
    index: int
    last_token: Any
    keeps_ignored: bool
    def __new__(cls, parser: LarkParser, input: LarkInput, stack: LarkStack | None) -> LarkScanner: ...
    @property
    def is_at_end(self) -> bool: ...
    def allowed(self) -> list[str]: ...
    def next_of_any(self) -> Any: ...
    def __iter__(self) -> LarkScanner: ...
    def __next__(self) -> Any: ...

@final
class LarkStack:
    def __new__(cls, parser: LarkParser, start: str) -> LarkStack: ...
    @property
    def state(self) -> int: ...
    @property
    def states(self) -> list[int]: ...
    @property
    def value(self) -> Any: ...
    @property
    def values(self) -> list[Any]: ...
    def copy(self, values: list[Any] | None) -> LarkStack: ...
    def feed(self, token: Any) -> bool: ...
    def finish_with(self, scanner: LarkScanner, indenter: object | None) -> _Obstacle | None: ...
    def finish_with_tokens(self, tokens: Iterable[Any]) -> _Obstacle | None: ...
    def accepts(self, name: str) -> bool: ...
    def choices(self, state: int) -> list[tuple[str, int | None, tuple[str, list[tuple[str, bool]]] | None]]: ...
    def __len__(self) -> int: ...
