"""The stubs agree with the native module, and everything public is documented."""

import ast
import dataclasses
import importlib.metadata
import inspect
import subprocess
import sys
from pathlib import Path

import forkline_glr
import pytest
from forkline_glr import _native

CLASSES = [getattr(forkline_glr, name) for name in forkline_glr.__all__]


def test_the_stubs_agree_with_the_module(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "forkline_glr._native"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_stubs_repeat_the_docstrings():
    stub = ast.parse(Path(forkline_glr.__file__).with_name("_native.pyi").read_text(encoding="utf-8"))
    public = [it for it in stub.body if isinstance(it, ast.ClassDef) and it.name in forkline_glr.__all__]
    assert public
    for declared in public:
        real = getattr(_native, declared.name)
        assert ast.get_docstring(declared) == inspect.getdoc(real)
        for member in declared.body:
            if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
                assert ast.get_docstring(member) == inspect.getdoc(getattr(real, member.name))


@pytest.mark.parametrize("public", CLASSES)
def test_everything_public_is_documented(public):
    assert (public.__module__, bool(public.__doc__)) == ("forkline_glr", True)
    fields = set(inspect.get_annotations(public)) - set(vars(forkline_glr.Error))
    if public is forkline_glr.Error or dataclasses.is_dataclass(public):
        fields = set(inspect.get_annotations(public))
    if public in (forkline_glr.Grammar, forkline_glr.Parser):
        assert all(f"{name}: " in public.__doc__ for name in inspect.signature(public).parameters)
    assert all(f"{name}: " in public.__doc__ for name in fields)
    for name in set(vars(public)) - set(inspect.get_annotations(public)):
        assert name.startswith("_") or inspect.getdoc(getattr(public, name)), name


def test_the_version_is_the_distributions():
    assert forkline_glr.__version__ == importlib.metadata.version("forkline-glr")


@pytest.mark.parametrize("name", ["Forest", "Derivation", "Tree", "Ambiguity"])
def test_results_come_only_from_a_parse(name):
    with pytest.raises(TypeError):
        getattr(forkline_glr, name)()
