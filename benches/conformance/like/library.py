"""Lark itself, from its package."""

import sys
from pathlib import Path

import packages

VERSION = "1.3.1"


def wheel() -> Path:
    return packages.pypi("lark", VERSION)


def source() -> Path:
    return packages.pypi_source("lark", VERSION)


sys.path[:0] = [str(wheel()), str(packages.pypi("regex"))]
sys.setrecursionlimit(20_000)

import lark  # noqa: E402
import lark.indenter  # noqa: E402

__all__ = ["lark", "source", "wheel"]
