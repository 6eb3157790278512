"""A column of statuses, such as “retraité”. Staff say once which words count as active."""

import re
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from members.register.vocabulary import ACTIVITY
from members.spreadsheets.meanings import Meanings
from members.spreadsheets.questions import NO, STATUS, YES, Questions
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.vocabulary import key_of
from members.spreadsheets.values.widgets import Fault, YesNoWidget

LONGEST = 100


def status_key(word: str) -> str:
    """Equal for both genders of a word."""
    key = key_of(re.sub(r"\(\w{1,2}\)", "", word))
    return key.rstrip("eه") or key


class StatusWidget(YesNoWidget):
    questions: Questions

    def __init__(self) -> None:
        super().__init__(ACTIVITY)

    @cached_property
    def said(self) -> Meanings:
        """What staff have said that words mean. An import replaces it with its plan's."""
        return Meanings("member")

    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        try:
            return super().clean(value)
        except Fault:
            word = tidy(value)
            key = status_key(word)
            if not re.search(r"[^\W\d]", key) or len(key) > LONGEST:
                raise
        # Statuses are filed under STATUS, and not under their field, since their keys differ from
        # those of the column's other words.
        known = self.said.of(STATUS).get(key, "")
        text = _("Is a member whose status is “%(word)s” active?") % {"word": word}
        if not (answer := self.questions.ask(STATUS, key, text, known)):
            raise Fault(_("Say whether this status counts as active. You are asked only once."))
        active = answer == YES
        self.said.learn(STATUS, key, YES if active else NO)
        return active
