"""A grammar and its inputs, as files that stay, so that a difference can be run again."""

from dataclasses import dataclass, field
from pathlib import Path

# These commands read no text, and refuse the flags for scanning.
UNSCANNED = {"table", "check"}
SCANNING = ("--lexer", "--indent")


@dataclass
class Subject:
    family: str
    grammar: Path
    # Where its inputs are written.
    folder: Path
    # Flags that say how to read and scan, one to a string, as in `--lexer=all`.
    options: list[str] = field(default_factory=list)
    short: list[str] = field(default_factory=list)
    long: list[str] = field(default_factory=list)
    is_linear: bool = True

    def args(self, command: str, *flags: str) -> list[str]:
        options = [option for option in self.options if not (command in UNSCANNED and option.startswith(SCANNING))]
        return [*command.split(), str(self.grammar), *options, *flags]

    def has(self, flag: str) -> bool:
        return any(option.partition("=")[0] == flag for option in self.options)

    def write(self, name: str, text: str) -> str:
        return str(write(self.folder / name, text))

    def add_short(self, text: str) -> None:
        self.short.append(self.write(f"short-{len(self.short)}.txt", text))

    def add_long(self, text: str) -> None:
        self.long.append(self.write(f"long-{len(self.long)}.txt", text))


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return path
