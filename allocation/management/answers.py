"""The preview's questions, as flags of `import_file`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from shlex import quote
from typing import Any

from members.imports.statuses import status_key
from members.spreadsheets import questions as q
from members.spreadsheets.plan import Plan

ANSWERS = {
    "--leavers": (q.LEAVERS, q.YES, "COUNT", "confirm that so many members have left"),
    "--active": (q.STATUS, q.YES, "WORD", "a status that counts as active, from now on"),
    "--inactive": (q.STATUS, q.NO, "WORD", "a status that does not"),
    "--same-person": (q.SAME, q.YES, "NUMBER|all", "a new number that an existing member takes"),
    "--correct": (q.CORRECT, q.YES, "NUMBER", "this member's name and birth date were both wrong"),
    "--overwrite": (
        q.OVERWRITE,
        q.YES,
        "NUMBER|all",
        "replace what this member's appeal corrected",
    ),
}


def answers_in(options: Mapping[str, Any]) -> dict[str, str]:
    return {
        q.answer_key(topic, status_key(about) if topic == q.STATUS else about): answer
        for flag, (topic, answer, _metavar, _help) in ANSWERS.items()
        for about in options[flag[2:].replace("-", "_")]
    }


def open_questions(plan: Plan) -> Iterator[str]:
    """Each with the flags that answer it."""
    flags = defaultdict(list)
    for flag, (topic, *_rest) in ANSWERS.items():
        flags[topic].append(flag)
    for topic, about, text, answer in sorted(plan.questions.asked):
        if not answer:
            yield f"{text} [{' | '.join(f'{flag} {quote(about)}' for flag in flags[topic])}]"
