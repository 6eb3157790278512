"""What a file cannot settle, and staff can: in the preview, or with a flag of the command."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

YES, NO, ALL = "yes", "no", "all"
SAME, CORRECT, OVERWRITE, STATUS, LEAVERS = "same", "correct", "overwrite", "status", "leavers"
WORD, IGNORE, LEAVE_OUT = "word", "ignore", "leave_out"
# These can be answered for the whole file at once. Replacing a person never can.
WHOLESALE = (SAME, OVERWRITE)
KEPT_OF_A_TOPIC = 50


class Question(NamedTuple):
    topic: str
    about: str  # a member number, a word or a count
    text: str
    answer: str  # YES, NO, one of `choices`, or empty
    choices: tuple[tuple[str, str], ...] = ()  # with their labels, where it is not yes or no


def answer_key(topic: str, about: object) -> str:
    return f"{topic}:{about}"


class Questions:
    def __init__(self, answers: Mapping[str, str]) -> None:
        self.answers = answers
        self.asked: list[Question] = []
        self.counts: Counter[str] = Counter()
        self._seen: set[str] = set()

    def answer(self, topic: str, about: object) -> str:
        general = self.answers.get(answer_key(topic, ALL), "") if topic in WHOLESALE else ""
        return self.answers.get(answer_key(topic, about)) or general

    def ask(
        self,
        topic: str,
        about: object,
        text: str,
        known: str = "",
        choices: Mapping[str, object] | None = None,
    ) -> str:
        """The answer so far. A question stays in the preview once answered, to be changed."""
        answer, key = self.answer(topic, about) or known, answer_key(topic, about)
        if key not in self._seen:
            self._seen.add(key)
            self.counts[topic] += 1
            if self.counts[topic] <= KEPT_OF_A_TOPIC:
                offered = tuple((value, str(label)) for value, label in (choices or {}).items())
                self.asked.append(Question(topic, str(about), text, answer, offered))
        return answer
