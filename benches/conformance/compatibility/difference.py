"""What a new JSON answer must keep of an old one: every field and element, in the same order."""

import json

# Timings and measures of work. They keep their fields and types, but not their values.
FIGURES = {"stats", "table_ms", "glr_ns_per_token", "lr_ns_per_token", "ratio", "fast_share", "forks"}
# Objects whose keys are symbols of the grammar. There a new key is another answer, not a new field.
MAPS = {"actions", "goto", "first", "follow"}
SHOWN_CHARACTERS = 160


def between(old: object, new: object, place: str = "", is_figure: bool = False) -> str | None:
    """The first thing that `new` has lost or changed, in words."""
    if isinstance(old, dict) and isinstance(new, dict):
        return _between_objects(old, new, place, is_figure)
    if isinstance(old, list) and isinstance(new, list):
        for index, (before, after) in enumerate(zip(old, new, strict=False)):
            if found := between(before, after, f"{place}[{index}]", is_figure):
                return found
        if len(old) != len(new) and not is_figure:
            return f"{place} has {len(new)} elements, not {len(old)}"
        return None
    # In Python, true equals 1, and 1 equals 1.0.
    if type(old) is type(new) and (is_figure or old == new):
        return None
    return f"{place or 'the answer'} is {shown(new)}, not {shown(old)}"


def _between_objects(old: dict[str, object], new: dict[str, object], place: str, is_figure: bool) -> str | None:
    is_map = place.rpartition(".")[2] in MAPS
    for key in old:
        if key not in new:
            return f"{place}.{key} is missing"
    kept = [key for key in new if is_map or key in old]
    if kept != list(old):
        return f"{place or 'the answer'} has the keys {shown(kept)}, not {shown(list(old))}"
    for key, value in old.items():
        if found := between(value, new[key], f"{place}.{key}", is_figure or (key in FIGURES and not is_map)):
            return found
    return None


def shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= SHOWN_CHARACTERS else text[:SHOWN_CHARACTERS] + "…"
