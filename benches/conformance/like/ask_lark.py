"""Lark's answers."""

import runpy
from collections.abc import Callable
from pathlib import Path

from like.library import lark
from like.outline import lark_outline, one_line, written_terminals
from like.question import Answer, Grammar, Question, Verdict
from like.time_limit import OutOfTime, time_limit

SECONDS_TO_LOAD = 60
# The refusals that are about the language, not about how it is written.
BINDING_REFUSALS = ("Reduce/Reduce collision", "Rules defined twice", "zero-width")


def indenter(grammar: Grammar) -> lark.indenter.Indenter:
    if grammar.indenter:
        file, name = grammar.indenter
        kind: Callable[[], lark.indenter.Indenter] = runpy.run_path(str(file))[name]
    else:
        kind = type("Indenter", (lark.indenter.PythonIndenter,), {"NL_type": grammar.newline})
    return kind()


def usual_options(grammar: Grammar) -> dict[str, object]:
    return {
        "start": grammar.start,
        "source_path": str(grammar.source) if isinstance(grammar.source, Path) else None,
        "import_paths": [str(path) for path in grammar.import_paths],
        "postlex": indenter(grammar) if grammar.newline else None,
        "regex": r"\p{" in grammar.text(),
    }


def build(grammar: Grammar, **options: object) -> lark.Lark:
    return lark.Lark(grammar.text(), **(usual_options(grammar) | options))


def load(question: Question) -> "lark.Lark | Answer":
    """The parser, or why there is none."""
    algorithm = "earley" if question.mode == "lark" else "lalr"
    try:
        with time_limit(SECONDS_TO_LOAD):
            return build(question.grammar, parser=algorithm, maybe_placeholders=question.placeholders)
    except (lark.LarkError, OSError, ImportError) as error:
        binding = any(words in str(error) for words in BINDING_REFUSALS)
        return Answer(Verdict.REFUSES if binding else Verdict.CANNOT_READ, str(error)[:400].strip())
    except OutOfTime:
        return Answer(Verdict.HANGS)
    except Exception as error:
        return Answer(Verdict.CRASHES, repr(error)[:200])


def parse(parser: lark.Lark, text: str) -> Answer:
    try:
        with time_limit(seconds_to_parse(parser, text)):
            return Answer(Verdict.ACCEPTS, one_line(lark_outline(parser.parse(text), written_terminals(parser))))
    except lark.LarkError as error:
        return Answer(Verdict.REJECTS, f"{type(error).__name__} at {getattr(error, 'pos_in_stream', None)}")
    except OutOfTime:
        return Answer(Verdict.HANGS)
    except Exception as error:
        return Answer(Verdict.CRASHES, repr(error)[:200])


def seconds_to_parse(parser: lark.Lark, text: str) -> float:
    """Tight for LALR on small grammars, where loops are common. Its scanners are compiled on first use."""
    if parser.options.parser == "earley":
        return 3
    return 0.03 + len(parser.terminals) ** 2 / 10_000 + len(text) / 10_000


def count_ambiguous(grammar: Grammar, texts: list[str]) -> int:
    """Of inputs that Earley accepts, how many leave it a choice."""
    parser = build(grammar, ambiguity="forest")
    return sum(has_choice(parser.parse(text)) for text in texts)


def has_choice(forest: object) -> bool:
    pending, seen = [forest], set()
    while pending:
        node = pending.pop()
        if id(node) not in seen:
            seen.add(id(node))
            if getattr(node, "is_ambiguous", False):
                return True
            pending += getattr(node, "children", [])
    return False
