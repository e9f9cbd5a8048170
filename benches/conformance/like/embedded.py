"""Grammars and inputs that packages keep inside Python files."""

import ast
import os
import re
from pathlib import Path

import packages


def strings(script: Path) -> dict[str, str]:
    """The script's string constants in their order, without docstrings."""
    nodes = list(ast.walk(ast.parse(script.read_bytes())))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    constants.sort(key=lambda node: node.lineno)
    return {f"{script}:{node.lineno}:{node.col_offset}": node.value for node in constants if type(node.value) is str}


def lark_grammar(script: Path) -> str:
    """The first string that has a line which starts a rule."""
    return next(text for text in strings(script).values() if re.search(r"\n\s*[?!]?[a-z_]+\s*: ", text))


def wdl_grammar(version: str, module: Path) -> str:
    """The two modules only join strings. Importing them would import all of miniwdl, and what it depends on."""
    names: dict[str, dict[str, str]] = {}
    for file in (module.with_name("_grammar_old.py"), module):
        body = [node for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.Assign)]
        exec(compile(ast.Module(list(body), []), file, "exec"), names)
    return names["versions"][version]


def as_file(name: str, text: str) -> Path:
    """It stays beside the packages, so that a fault's command can be run afterwards."""
    file = packages.CACHE / "embedded-grammars" / f"{name}.lark"
    file.parent.mkdir(exist_ok=True)
    # Another process may be reading it.
    partial = file.with_suffix(f".{os.getpid()}")
    partial.write_bytes(text.encode())
    return partial.replace(file)
