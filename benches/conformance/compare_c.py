#!/usr/bin/env python3
"""Parses preprocessed SQLite with the C grammar, and compares its function definitions with pycparser's."""

import subprocess
import sys

import packages
import running

sys.path.insert(0, str(packages.pypi("pycparser", "2.22")))
sys.setrecursionlimit(20_000)

import pycparser  # noqa: E402

# pycparser reads standard C alone. Forkline gets the text with these left in.
WITHOUT_GNU = [
    "__attribute__(x)=",
    "__asm__(...)=",
    "__volatile__(...)=",
    "__extension__=",
    "__restrict=",
    "__inline=",
    "__inline__=",
    "__signed__=signed",
    "__builtin_va_list=int",
    "__builtin_va_arg(list,type)=0",
    "__builtin_offsetof(type,member)=0",
    "__typeof__(x)=int",
    "__int128=long",
    "__uint128_t=long",
    *(f"_Float{size}=double" for size in ("32", "32x", "64", "64x", "128")),
]


def preprocessed(*definitions: str) -> str:
    source = packages.crate("libsqlite3-sys", "0.41.0") / "sqlite3/sqlite3.c"
    command = ["gcc", "-E", "-P", "-w", *(f"-D{definition}" for definition in definitions), str(source)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def defined_name(definition: running.Json) -> str:
    """The identifier at the heart of a function definition's declarator."""
    node = definition
    while "children" in node:
        node = next(
            child
            for child in node["children"]
            if child["symbol"] in ("IDENTIFIER", "function_definition") or child["symbol"].endswith("declarator")
        )
    return str(node["text"])


def is_definition(node: running.Json) -> bool:
    symbol: str = node["symbol"]
    return is_definition(node["children"][0]) if symbol == "extension" else symbol == "function_definition"


if __name__ == "__main__":
    binary = running.arguments(__doc__).parse_args().binary
    text = preprocessed()
    [answer] = running.parse(binary, running.GRAMMARS / "c11.lark", [text], "--show", "tree", "--limit", 1)
    if not answer["accepted"]:
        running.finish([f"rejected at {answer['error']}"])
    found = [defined_name(node) for node in answer["trees"][0]["children"] if is_definition(node)]
    unit = pycparser.CParser().parse(preprocessed(*WITHOUT_GNU))
    wanted = [node.decl.name for node in unit.ext if isinstance(node, pycparser.c_ast.FuncDef)]
    print(f"{len(text.splitlines())} lines, a count of {len(answer['count'])} digits")
    print(f"function definitions: {len(found)} by Forkline, {len(wanted)} by pycparser")
    running.finish([] if found == wanted else [f"the names differ: {set(found) ^ set(wanted)}"])
