"""The last release: its source and its binary."""

import subprocess
import sys
from pathlib import Path

import packages

# After a release, change this, and empty `CORRECTED`, `CORRECTED_FILES` and `NEW_EXTENSIONS`.
COMMIT = "fb8ca8648d9a7aa587a9ed446db9dd0bd3117f86"
# The cases of fixtures/cases that the release gets wrong, by how their names start.
CORRECTED = (
    "a keyword after a digit",
    "a word boundary",
    "a loop that can match nothing",
    "import from python",
    "an empty alias",
    "a token that only %prec declares",
)
# The files of cases that are all about what it gets wrong or lacks.
CORRECTED_FILES = ("brought.json", "language.json")
# Those of the notations that the release lacks.
NEW_EXTENSIONS = (".g4", ".ebnf")

WORK = packages.ROOT / "target/compatibility"
# Apart from the working tree's, since both make files of the same names.
TARGET = WORK / f"release-{COMMIT[:7]}"


def source() -> Path:
    return packages.commit(COMMIT)


def binary() -> Path:
    path = TARGET / "release/forkline"
    if not path.exists():
        command = ["cargo", "build", "--release", "--locked", "--package", "forkline-cli", "--target-dir", str(TARGET)]
        if subprocess.run(command, cwd=source()).returncode:
            sys.exit("the release does not build")
    return path
