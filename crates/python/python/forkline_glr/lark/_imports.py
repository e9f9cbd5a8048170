"""Finds the file that an `%import` names, where Lark would."""

import errno
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

from lark.load_grammar import PackageResource, stdlib_loader

# A path, or a file in a package.
Source = Any
Loader = Callable[[Source | None, str], tuple[Source, str]]
# What an `%import` asks for: a file's name, and the path of the file that it is relative to.
Request = tuple[str, str | None]


class Imports:
    """The files of one grammar. Each is read once, so that the grammar stays the same however often it is compiled."""

    def __init__(self, main: Source, places: Sequence[str | os.PathLike[str] | Loader]) -> None:
        self._places = list(places)
        self.main_path = _path_of(main)
        self._sources = {self.main_path: main}
        # The path and text of each file.
        self.found: dict[Request, tuple[str, str]] = {}

    def find(self, name: str, relative_to: str | None) -> tuple[str, str]:
        """The path and text of a file."""
        if (name, relative_to) not in self.found:
            source, text = self._search(name, None if relative_to is None else _folder_of(self._sources[relative_to]))
            self._sources[_path_of(source)] = source
            self.found[name, relative_to] = _path_of(source), text
        return self.found[name, relative_to]

    def _search(self, name: str, folder: Source | None) -> tuple[Source, str]:
        own = [] if folder is None or isinstance(folder, PackageResource) else [folder]
        for place in [*self._places, *own, stdlib_loader]:
            try:
                if callable(place):
                    found: tuple[Source, str] = place(folder, name)
                    return found
                path = os.path.join(place, name)
                with open(path, encoding="utf-8") as file:
                    return path, file.read()
            except OSError:
                continue
        raise FileNotFoundError(errno.ENOENT, "No such grammar to import", name)


def _path_of(source: Source) -> str:
    if isinstance(source, PackageResource):
        return str(os.path.join(*source.pkg_name.split("."), source.path))
    return str(source)


def _folder_of(source: Source) -> Source:
    if isinstance(source, PackageResource):
        return source._replace(path=os.path.dirname(source.path))
    if source == "<string>":
        # A grammar in a string lies beside the running script.
        script = getattr(sys.modules.get("__main__"), "__file__", None)
        return os.path.dirname(os.path.abspath(script)) if script else os.getcwd()
    return os.path.dirname(source)
