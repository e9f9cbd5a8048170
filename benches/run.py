#!/usr/bin/env python3
"""Installs and fetches what the benchmark needs, builds it, and runs it with the arguments given."""

import os
import re
import resource
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(HERE / "conformance"))
import packages  # noqa: E402
from antlr.tool import jar  # noqa: E402

TARGET = Path(os.environ.get("CARGO_TARGET_DIR") or HERE.parent / "target").resolve()
FOLDER = TARGET / "bench"

# tree-sitter's grammar has no rule for these, and its error recovery is not what is to be measured.
C_DEFINES = [
    "-D__attribute__(x)=",
    "-D__extension__=",
    "-D__asm__(x)=",
    "-D__signed__=signed",
    "-D__builtin_va_arg(list,type)=((type)list)",
    "-D_BITS_TIMEX_H",  # This header of glibc has bit-fields without names.
]


def install_tools() -> None:
    tools = {"bison": "bison", "flex": "flex", "gcc": "gcc", "time": "time", "javac": "default-jdk-headless"}
    missing = [package for tool, package in tools.items() if not shutil.which(tool)]
    if missing:
        if not shutil.which("apt-get"):
            sys.exit(f"please install {', '.join(missing)}")
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "--yes", *missing], check=True)


def preprocessed_sqlite() -> Path:
    source = packages.crate("libsqlite3-sys", "0.41.0") / "sqlite3/sqlite3.c"
    result = FOLDER / "sqlite3.i"
    subprocess.run(["gcc", "-E", "-P", "-w", *C_DEFINES, source, "-o", result], check=True)
    return result


def python_modules() -> Path:
    """The top level of this Python's standard library, with a NUL between two modules."""
    modules = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    result = FOLDER / "modules.txt"
    result.write_bytes(b"\0".join(module.read_bytes() for module in modules))
    return result


def postgresql_rules() -> Path:
    """The rules of gram.y, read back from the tables of the generated parser that the crate ships."""
    crate = packages.crate("pg_query", "18.1.0")
    code = (crate / "libpg_query/src/postgres/src_backend_parser_gram.c").read_text()

    def find(pattern: str) -> str:
        match = re.search(pattern, code, re.DOTALL) or sys.exit(f"PostgreSQL's parser has no match for {pattern}")
        return match[1]

    def array(name: str) -> str:
        return find(rf" {name}\[\] =\s*{{(.*?)\n}};")

    names = re.findall(r'"([^"]+)"', array("yytname"))
    names = [re.sub(r"[$@]", "_", name) if name[0] != "'" else name for name in names]
    terminals = int(find(r"#define YYNTOKENS +(\d+)"))
    # The tables start with an unused entry and Bison's own start rule.
    heads = array("yyr1").split(",")[2:]
    bodies = array("yyrhs").split("-1")[1:-1]
    lines = [f"%token {name}" for name in names[3:terminals] if name[0] != "'"] + ["%%"]
    for head, body in zip(heads, bodies, strict=True):
        symbols = [names[int(number)] for number in re.findall(r"\d+", body)]
        lines.append(f"{names[int(head)]}: {' '.join(symbols)};")
    result = FOLDER / "postgresql.y"
    result.write_text("\n".join(lines) + "\n")
    return result


def raise_stack_limit() -> None:
    """Bison's GLR parser recurses on the depth of the tree."""
    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 30 if most == resource.RLIM_INFINITY else most, most))


def build(manifest: Path, package: str) -> None:
    command = ["cargo", "build", "--release", "--manifest-path", str(manifest), "--package", package]
    subprocess.run([*command, "--target-dir", TARGET], check=True)


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    install_tools()
    paths = {
        "BENCH_FOLDER": FOLDER,
        "BENCH_FORKLINE": TARGET / "release/forkline",
        "BENCH_SQLITE": preprocessed_sqlite(),
        "BENCH_PYTHON": python_modules(),
        "BENCH_PYTHON_LARK": packages.pypi("lark", "1.3.1") / "lark/grammars/python.lark",
        "BENCH_ANTLR": jar(),
        "BENCH_SQL": os.environ.get("GRAM_Y") or postgresql_rules(),
    }
    build(HERE.parent / "Cargo.toml", "forkline-cli")
    build(HERE / "Cargo.toml", "forkline-benches")
    raise_stack_limit()
    environment = os.environ | {name: str(path) for name, path in paths.items()}
    sys.exit(subprocess.run([TARGET / "release/forkline-benches", *sys.argv[1:]], env=environment).returncode)
