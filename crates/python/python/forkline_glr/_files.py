"""The text of grammar files."""

import codecs
import os
import re
import warnings

StrPath = str | os.PathLike[str]

# The mark of UTF-32 starts with that of UTF-16, so it is tried first.
_MARKS = [
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
]
# What `surrogateescape` makes of a byte that is not UTF-8.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_text(path: StrPath, encoding: str | None) -> str:
    """Decodes a file by its byte-order mark, or else as `encoding`, UTF-8 or Windows-1252. Line ends stay."""
    # `open` alone would take a number for a file descriptor, and close it.
    with open(os.fspath(path), "rb") as file:
        data = file.read()
    encoding = next((marked for marks, marked in _MARKS if data.startswith(marks)), encoding)
    if encoding is not None:
        return data.decode(encoding)
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if not strays:
        return text
    # One pasted byte should not garble all other accents, nor one chance pair a file in Windows-1252.
    is_mostly_utf8 = len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays
    if not is_mostly_utf8:
        text = data.decode("ascii", "surrogateescape")
    what = "its stray bytes are" if is_mostly_utf8 else "it is"
    message = f"{os.fspath(path)} is not UTF-8, so {what} read as Windows-1252; encoding= names another encoding"
    warnings.warn(message, UnicodeWarning, stacklevel=3)
    return _STRAY_BYTE.sub(_as_windows_1252, text)


def _as_windows_1252(stray: re.Match[str]) -> str:
    byte = stray[0].encode("ascii", "surrogateescape")
    # Python's table lacks five bytes, which stand for themselves.
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")
