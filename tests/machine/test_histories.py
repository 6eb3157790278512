import pytest

from tests.machine import site
from tests.machine.histories import Failure, History, play, shrink


def test_a_printed_history_reads_back_the_same():
    history = History.drawn(7)
    assert History.from_text(str(history)) == history != History.drawn(8)


def test_a_mistyped_step_is_named():
    with pytest.raises(ValueError, match="giv_up:3"):
        History.from_text("7 retract:1 giv_up:3")


def test_shrinking_keeps_only_the_steps_that_the_same_fault_needs():
    def play_by_names(history):
        names = [name for name, _seed in history.steps]
        try:
            if "retract" not in names:
                raise KeyError("another fault")
            if "give_up" in names[: names.index("retract")]:
                raise ValueError("the fault")
        except (KeyError, ValueError) as error:
            return Failure(history, error)
        return None

    long = History.from_text("7 pin:1 give_up:2 unpin:3 pin:4 appeal:5 retract:6 pin:7")
    assert str(shrink(play_by_names(long), 60, play_by_names).history) == "7 give_up:2 retract:6"


@pytest.mark.slow
def test_a_broken_rule_gives_a_short_history_that_breaks_it_again(db, monkeypatch):
    def nobody_gives_up(state):
        assert not state.done["give_up"]

    monkeypatch.setattr(site, "RULES", [nobody_gives_up])
    failure = play(History.from_text("1 run_and_publish:1 appeal:1 give_up:1 retract:1"))
    text = str(shrink(failure, 120).history)
    assert text == "1 run_and_publish:1 give_up:1"
    assert play(History.from_text(text)).cause == failure.cause
