"""One run of a binary, whatever its exit status."""

import json
import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from running import Json

# Only there so that a hang ends. The slowest command takes a few seconds.
SECONDS = 60


class Reply(NamedTuple):
    # None if the time ran out.
    status: int | None
    output: str

    def lines(self) -> list[str]:
        # `splitlines` would also cut at separators that JSON leaves unescaped.
        return self.output.removesuffix("\n").split("\n") if self.output else []

    def objects(self) -> list[Json]:
        return [json.loads(line) for line in self.lines()]


class Binary(NamedTuple):
    path: Path

    def ask(self, args: Sequence[str], stdin: Path | None = None, seconds: float = SECONDS) -> Reply:
        try:
            with open(stdin or os.devnull, "rb") as file:
                done = subprocess.run([self.path, *args], stdin=file, capture_output=True, timeout=seconds)
        except subprocess.TimeoutExpired:
            return Reply(None, "")
        return Reply(done.returncode, done.stdout.decode(errors="backslashreplace"))

    def command_line(self, args: Sequence[str], stdin: Path | None = None) -> str:
        return shlex.join([str(self.path), *args]) + (f" < {shlex.quote(str(stdin))}" if stdin else "")
