"""Lark's tests/test_parser.py, with our class in the place of Lark's."""

import importlib.util
import sys
import traceback
import unittest
from concurrent.futures import Executor
from typing import Any

from forkline_glr.lark import Lark, UnsupportedOption

from like import library
from like.settings import Settings
from stand_in.findings import Findings

# The others are for CYK and for the lexer `dynamic_complete`, which are refused as a whole.
CLASSES = [
    *["TestParsers", "TestLalrContextual", "TestEarleyDynamic", "TestFullEarleyDynamic"],
    *["TestLalrBasic", "TestEarleyBasic", "TestFullEarleyBasic"],
    *["TestLalrCustom_new", "TestEarleyCustom_old0", "TestEarleyCustom_old1"],
]


class Counted(Lark):
    built = 0

    def __init__(self, *arguments: Any, **options: Any) -> None:
        Counted.built += 1
        super().__init__(*arguments, **options)


def run(_: Settings, __: Executor) -> Findings:
    findings, module = Findings(), tests_module()
    for name in CLASSES:
        for method in unittest.defaultTestLoader.getTestCaseNames(getattr(module, name)):
            built = Counted.built
            try:
                getattr(module, name)(method).debug()
            except unittest.SkipTest:
                findings.counts[f"{name}: Lark skips"] += 1
            except UnsupportedOption as refusal:
                findings.counts[f"{name}: {method} stops at `{refusal.option}`"] += 1
            except Exception:
                findings.faults.append(f"{name}.{method}\n{traceback.format_exc()}")
            else:
                findings.agree(f"{name}: passes")
                if Counted.built == built:
                    findings.faults.append(f"{name}.{method} has not used our class")
    return findings


def tests_module() -> Any:
    specification = importlib.util.spec_from_file_location("test_parser", library.source() / "tests/test_parser.py")
    assert specification and specification.loader
    module: Any = importlib.util.module_from_spec(specification)
    sys.modules[specification.name] = module
    specification.loader.exec_module(module)
    module.Lark = Counted
    return module
