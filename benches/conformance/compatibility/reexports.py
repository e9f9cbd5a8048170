"""What a crate re-exports from other crates. cargo-semver-checks sees one crate at a time, and so misses these."""

from collections.abc import Iterator

from running import Json


def of(rustdoc: Json) -> dict[str, str]:
    """For each public path, the crate and name of the item behind it."""
    root = rustdoc["index"][str(rustdoc["root"])]
    return dict(_in_module(rustdoc, root, root["name"]))


def _in_module(rustdoc: Json, module: Json, path: str) -> Iterator[tuple[str, str]]:
    for number in module["inner"]["module"]["items"]:
        item = rustdoc["index"][str(number)]
        if item["visibility"] != "public" or "doc(hidden)" in str(item["attrs"]):
            continue
        if "module" in item["inner"]:
            yield from _in_module(rustdoc, item, f"{path}::{item['name']}")
        elif use := item["inner"].get("use"):
            origin = rustdoc["paths"].get(str(use["id"]))
            if origin and origin["crate_id"] != module["crate_id"]:
                # The modules in between are private, and may change.
                yield f"{path}::{use['name']}", f"{origin['path'][0]}::{origin['path'][-1]}"
