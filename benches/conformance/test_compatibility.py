"""The comparison with the release must let through what the promise allows, and nothing else."""

import json
import unittest

from compatibility import difference, usage
from compatibility.binary import Reply
from compatibility.judge import judge
from compatibility.questions import REFUSALS, Promise, Question

AT_LIMIT = {"accepted": None, "failure": "the limit on memory is 4G"}


def reply(status: int | None, *answers: object) -> Reply:
    return Reply(status, "".join(f"{json.dumps(answer)}\n" for answer in answers))


class Differences(unittest.TestCase):
    def test_fields_may_be_added_and_figures_may_change(self) -> None:
        old = {"count": "1", "trees": [{"rule": 1}], "stats": {"tokens": 3}}
        new = {"new": 0, "count": "1", "trees": [{"rule": 1, "new": 0}], "stats": {"tokens": 4}}
        self.assertIsNone(difference.between(old, new))

    def test_all_else_differs(self) -> None:
        for old, new in [
            ({"count": "1"}, {"total": "1"}),
            ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
            ([[1], [2]], [[2], [1]]),
            ([1], [1, 2]),
            ({"accepted": True}, {"accepted": 1}),
            ({"stats": {"tokens": 3}}, {"stats": {}}),
            ({"stats": {"tokens": 3}}, {"stats": {"tokens": "3"}}),
            ({"actions": {"a": ["s1"]}}, {"actions": {"a": ["s1"], "b": ["s2"]}}),
            ({"first": {"stats": ["a"]}}, {"first": {"stats": ["b"]}}),
        ]:
            with self.subTest(old=old, new=new):
                self.assertIsNotNone(difference.between(old, new))


class Verdicts(unittest.TestCase):
    question = Question("parse", ["parse", "grammar"], ["one", "two"])

    def test_a_fault_names_its_input(self) -> None:
        [fault] = judge(self.question, reply(0, {"n": 1}, {"n": 2}), reply(0, {"n": 1}, {"n": 3})).faults
        self.assertEqual(fault.question.files, ["two"])

    def test_another_status_a_hang_and_a_lost_line_are_faults(self) -> None:
        for new in [reply(1, {}, {}), reply(None), reply(0, {}), Reply(0, "{}\n{\n")]:
            with self.subTest(new=new):
                self.assertTrue(judge(self.question, reply(0, {}, {}), new).faults)

    def test_a_default_limit_excuses_only_its_own_input(self) -> None:
        old = reply(3, AT_LIMIT, {"n": 2})
        self.assertEqual(judge(self.question, old, reply(0, {"n": 1}, {"n": 2})), (1, 1, []))
        self.assertTrue(judge(self.question, old, reply(0, {"n": 1}, {"n": 3})).faults)

    def test_a_limit_that_was_asked_for_excuses_nothing(self) -> None:
        question = Question(REFUSALS, ["parse"], promise=Promise.STATUS_ONLY)
        self.assertTrue(judge(question, reply(3), reply(0)).faults)


class Usage(unittest.TestCase):
    def test_flags_are_found_with_their_short_forms_and_values(self) -> None:
        page = (
            "  <SHELL>  A shell [possible values: bash]\n"
            "  -c, --count\n          Unlike --quiet\n"
            "      --kind <KIND>  The kind [possible\n          values: lr0, slr]\n"
            "      --show <WHAT>\n          Possible values:\n          - tree: Its parse tree\n"
        )
        wanted = {"bash", "--count", "-c for --count", "--kind", "--kind lr0", "--kind slr", "--show", "--show tree"}
        self.assertEqual(usage.entries(page), wanted)
