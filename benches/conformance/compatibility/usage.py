"""The commands, flags and flag values that `--help` lists."""

import re

from compatibility.binary import Binary


def of(binary: Binary) -> set[tuple[str, str]]:
    """Pairs of a command, which is empty for the program itself, and something that it takes."""
    page = binary.ask(["--help"]).output
    commands = re.findall(r"^  (\w[\w-]*)", page.partition("Commands:\n")[2].partition("\n\n")[0], re.M)
    found = {("", entry) for entry in [*commands, *entries(page)]}
    for command in set(commands) - {"help"}:
        found |= {(command, entry) for entry in entries(binary.ask([command, "--help"]).output)}
    return found


def entries(page: str) -> set[str]:
    """Each flag, alone, with its short form, and with each of its values; and the values of positional arguments."""
    found = set()
    # An entry runs from its flag or argument to the next one.
    _, *parts = re.split(r"^ {2,6}(?:(-\w), )?(--[\w-]+|[<\[][A-Z]+[>\]])", page, flags=re.M)
    for short, name, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        values = re.findall(r"^ +- ([\w-]+)", text, re.M)
        for listed in re.findall(r"\[possible\s+values:([^\]]*)\]", text):
            values += re.findall(r"[\w-]+", listed)
        if name.startswith("--"):
            found |= {name, f"{short} for {name}" if short else name, *(f"{name} {value}" for value in values)}
        else:
            found |= set(values)
    return found
