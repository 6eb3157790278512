from dataclasses import replace

import pytest

from allocation.engine import Refused
from allocation.engine.stays import (
    StayPin,
    Week,
    Wish,
    allocate,
    displaced,
    forecast,
    lp_text,
    program,
    with_one_wish,
)
from tests.allocation.engine.stays.seasons import (
    CASES,
    case_inputs,
    key,
    saturday,
    season,
    weeks,
    wish,
)


def test_a_request_for_the_other_service_gives_that_service_as_its_reason():
    inputs = season(weeks(1), {"C1-1": (wish(1),)})
    entries = (replace(inputs.entries[0], service="subsidy"),)
    (verdict,) = allocate(replace(inputs, entries=entries)).verdicts
    assert (verdict.outcome, verdict.reason, verdict.turn) == ("ineligible", "subsidy", None)


def test_subsidy_rules_hand_out_no_stays():
    inputs = season(weeks(1), {"C1-1": (wish(1),)})
    with pytest.raises(ValueError, match="resort"):
        allocate(replace(inputs, rules=replace(inputs.rules, service="subsidy")))


@pytest.mark.parametrize(("offer", "spares"), [((), 0), (weeks(0), 0), (weeks(2, 0, 1), 2)])
@pytest.mark.parametrize("members", [0, 2])
def test_a_season_with_no_units_or_no_wishes_is_valid(offer, spares, members):
    result = allocate(season(offer, {}, C1=members))
    assert (result.sound, result.weeks_with_a_spare) == (True, spares)
    assert [v.outcome for v in result.verdicts] == ["waiting"] * members


def test_a_wish_with_no_week_left_is_missed_and_a_week_ticked_twice_counts_once():
    result = allocate(season(weeks(1), {"C1-1": (wish(centre="Gone"), wish(), wish(1, 1))}))
    assert (result.sound, result.verdicts[0].wish) == (True, 3)


def test_turns_follow_sainte_lague_and_shares_of_0_come_last():
    shares = {"A": 0, "B": 25, "C": 75, "D": 0}
    wishes = {f"{code}-{n}": (wish(1),) for code in shares for n in (1, 2, 3)}
    inputs = season(weeks(20), wishes, [StayPin("A-3", *key(1))], shares, A=3, B=2, C=3, D=2)
    assert " ".join(forecast(inputs).turns) == "C-1 B-1 C-2 C-3 B-2 D-1 A-1 D-2 A-2"


def test_a_week_closes_when_sliding_ends_though_no_week_fills_at_that_turn():
    inputs = season(weeks(1, 5), {"C1-1": (wish(1, 2),), "C1-2": (wish(1),)})
    assert forecast(inputs).closed_at == {key(1): 2, key(2): None}


def test_a_pin_displaces_down_the_line():
    wishes = {
        "C1-1": (wish(1), wish(2)),
        "C1-2": (wish(2),),
        "C1-3": (wish(3),),
        "C1-4": (wish(4),),
    }
    inputs = season(weeks(1, 1, 1, 1), wishes)
    losses = displaced(inputs, StayPin("C1-4", *key(1)))
    assert [(x.entry.member_number, x.before, x.after) for x in losses] == [
        ("C1-1", 1, 2),
        ("C1-2", 1, None),
    ]
    assert displaced(inputs, StayPin("C1-4", *key(4))) == ()
    with pytest.raises(Refused, match="not offered"):
        displaced(inputs, StayPin("C1-4", *key(5)))


def test_one_wish_keeps_the_first_arrival_of_the_first_wish():
    wishes = {"C1-1": (wish(2, 1),), "C1-2": (wish(2), wish(3)), "C1-3": (wish(1, 3),), "C1-4": ()}
    inputs = season(weeks(1, 1, 1, 1), wishes, [StayPin("C1-4", *key(4))])
    narrow = with_one_wish(inputs)
    assert (forecast(inputs).housed, narrow.housed) == (4, 3)
    assert narrow.promises == {"C1-1": 1, "C1-3": 1}


LONG = Week(*key(1), 8, 1)
PIN = StayPin("C1-1", *key(1))


def place(number, **more):
    return dict(zip(("centre", "type", "arrival"), key(number), strict=True), **more)


@pytest.mark.parametrize(
    ("changes", "cause", "params"),
    [
        ({"weeks": (weeks(1, 1)[1], LONG)}, "overlaps the week of 2021-07-03", place(2)),
        ({"weeks": weeks(1) * 2}, "overlaps", place(1)),
        ({"weeks": (replace(LONG, nights=0),)}, "nights: 0", place(1)),
        ({"weeks": weeks(-1)}, "units: -1", place(1)),
        (
            {"wishes": {"C1-2": (wish(1), wish(1, 3))}},
            "Wish 2 .* not offered",
            place(3, member="C1-2"),
        ),
        ({"wishes": {"C1-2": (wish(1, centre="Fes"),)}}, "not offered", {"centre": "Fes"}),
        ({"wishes": {"C1-2": (wish(1),) * 51}}, "too many wishes: 51", {"member": "C1-2"}),
        ({"pins": (StayPin("C1-1", *key(3)),)}, "not offered", place(3, member="C1-1")),
        ({"pins": (StayPin("C1-2", *key(1)), PIN)}, "pins: 2, units: 1", place(1, member="C1-1")),
        ({"pins": (StayPin("X", *key(1)),)}, "no eligible request", {"member": "X"}),
        ({"pins": (PIN, StayPin("C1-1", *key(2)))}, "two pins", {"member": "C1-1"}),
    ],
)
def test_refusals_name_their_cause_and_place(changes, cause, params):
    with pytest.raises(Refused, match=cause) as refused:
        allocate(replace(season(weeks(1, 1), {}, C1=2), **changes))
    assert params.items() <= refused.value.params.items()


def test_fifty_wishes_are_allowed():
    assert forecast(season(weeks(0, 1), {"C1-1": (wish(1),) * 49 + (wish(2),)})).promises == {
        "C1-1": 50
    }


def test_the_program_groups_like_members_and_names_nobody():
    wishes = {f"C1-{n}": (Wish("Agadir", "Studio", (saturday(1), saturday(2))),) for n in (1, 2, 3)}
    text = lp_text(season(weeks(2, 2), wishes))
    assert "promises_1: x1_1 + x1_2 = 3\n" in text
    assert "units_2: spare2 + x1_2 <= 2\n" in text
    assert not [word for word in ("C1", "Agadir", "Studio", "2021") if word in text]


def test_a_season_solved_in_parts_has_as_many_spares(monkeypatch):
    inputs = case_inputs(CASES["strict-and-roomy"])
    whole = allocate(inputs)
    monkeypatch.setattr(program, "PART_SIZE", 1)
    in_parts = allocate(inputs)
    assert in_parts.sound
    assert replace(in_parts.solver, seconds=0) == replace(whole.solver, seconds=0)


def test_a_run_out_of_time_is_not_sound():
    result = allocate(season(weeks(1), {"C1-1": (wish(1),)}), time_limit=0)
    assert (result.sound, result.solver.status, result.solver.objective) == (
        False,
        "not_proved",
        None,
    )
