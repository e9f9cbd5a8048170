"""What both sides are asked, and what they answer."""

from dataclasses import dataclass
from enum import Enum
from pathlib import Path

LARK_MODES = ("lark", "lark-lalr")


@dataclass(frozen=True)
class Grammar:
    name: str
    # A file, or the text of a grammar that has none.
    source: Path | str
    start: str = "start"
    # The terminal after which an indenter measures, if the grammar needs one.
    newline: str | None = None
    import_paths: tuple[Path, ...] = ()
    # The file and the name of the package's own indenter, if the grammar does not work with Lark's.
    indenter: tuple[Path, str] | None = None

    def text(self) -> str:
        return self.source.read_text(encoding="utf-8") if isinstance(self.source, Path) else self.source

    def options(self) -> list[str]:
        options = ["--start", self.start] * (self.start != "start") + ["--indent"] * bool(self.newline)
        return options + [word for path in self.import_paths for word in ("--import-path", str(path))]


@dataclass(frozen=True)
class Question:
    grammar: Grammar
    mode: str
    placeholders: bool = False

    def notation(self) -> str:
        return "yacc" if self.mode == "bison" else "lark"

    def options(self) -> list[str]:
        options = ["--notation", self.notation(), "--like", self.mode, *self.grammar.options()]
        return options + ["--show", "tree"] * (self.mode != "bison") + ["--placeholders"] * self.placeholders


class Verdict(Enum):
    ACCEPTS = "accepts"
    REJECTS = "rejects"
    REFUSES = "refuses the grammar"
    # A refusal that Forkline, whose notation is wider, need not share.
    CANNOT_READ = "cannot read the grammar"
    CRASHES = "crashes"
    HANGS = "does not end in time"


@dataclass(frozen=True)
class Answer:
    verdict: Verdict
    # The tree or the reductions of an accepted input; otherwise a message, which is not compared.
    detail: str = ""

    def agrees(self, other: "Answer") -> bool:
        return self == other if self.verdict is Verdict.ACCEPTS else self.verdict is other.verdict

    def failed(self) -> bool:
        return self.verdict in (Verdict.CRASHES, Verdict.HANGS)
