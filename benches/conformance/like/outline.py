"""Trees of Lark and of Forkline in one form that can be compared."""

from like.library import lark
from running import Json

# Nodes in preorder: a token's name and text, or a rule's name and its number of children.
Outline = list[tuple[str | None, str | int | None]]
ABSENT = (None, None)


def written_terminals(parser: lark.Lark) -> set[str]:
    """Lark makes up names for literals, so only written names are compared."""
    return {str(terminal) for terminal, _ in parser.grammar.term_defs if not terminal.startswith("__")}


def lark_outline(tree: lark.ParseTree, named: set[str]) -> Outline:
    outline: Outline = []
    pending: list[lark.ParseTree | lark.Token | None] = [tree]
    while pending:
        node = pending.pop()
        if node is None:
            outline.append(ABSENT)
        elif isinstance(node, lark.Token):
            outline.append((str(node.type) if node.type in named else None, str(node)))
        else:
            outline.append((str(node.data), len(node.children)))
            pending += reversed(node.children)
    return outline


def own_outline(tree: Json | None, named: set[str]) -> Outline:
    outline: Outline = []
    pending = [tree]
    while pending:
        node = pending.pop()
        if node is None:
            outline.append(ABSENT)
        elif "children" in node:
            outline.append((node["symbol"], len(node["children"])))
            pending += reversed(node["children"])
        else:
            outline.append((node["symbol"] if node["symbol"] in named else None, node["text"]))
    return outline


def one_line(outline: Outline) -> str:
    """Such as `(start NAME:'a' '+' null (empty))`."""
    words: list[str] = []
    awaited: list[int] = []
    for name, content in outline:
        if awaited:
            awaited[-1] -= 1
        if isinstance(content, int):
            words.append(f"({name}")
            awaited.append(content)
        elif content is None:
            words.append("null")
        else:
            words.append(f"{name}:{content!r}" if name else repr(content))
        while awaited and not awaited[-1]:
            awaited.pop()
            words[-1] += ")"
    return " ".join(words)
