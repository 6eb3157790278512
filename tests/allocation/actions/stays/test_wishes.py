from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from allocation.actions.stays.wishes import prefer_wish, remove_wish, save_wish, set_party
from allocation.files.stays.wish_lists import Choice
from allocation.models import Season
from allocation.results.stays.wishes import wish_key, wishes_of
from members.base.refusal import Refusal
from members.models import TrailEntry
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence


@pytest.fixture
def weeks(db):
    return residence(make.open_season(), [1] * 6)


@pytest.fixture
def own(weeks):
    (member,) = guests(weeks[0].residence.season, [[week] for week in weeks[:3]])
    return {"actor": make.account(member), "request": member.requests.get()}


def choice(*weeks):
    return Choice(weeks[0].residence_id, frozenset(week.arrival for week in weeks))


def keys(*weeks):
    return [wish_key(*choice(week)) for week in weeks]


def test_each_change_done_twice_is_done_once_and_keeps_the_time(weeks, own):
    a, b, c, d, e, _f = keys(*weeks)
    time, entries = own["request"].submitted_at, TrailEntry.objects.count()
    for action, arguments, expected in (
        (save_wish, {"choice": choice(weeks[3])}, [a, b, c, d]),
        (prefer_wish, {"key": c, "over": b}, [a, c, b, d]),
        (save_wish, {"choice": choice(weeks[4]), "replaces": c}, [a, e, b, d]),
        (remove_wish, {"key": a}, [e, b, d]),
        (set_party, {"party": 4}, [e, b, d]),
    ):
        for _tap in range(2):
            action(**arguments, **own)
            assert list(wishes_of(own["request"])) == expected
    own["request"].refresh_from_db()
    assert (own["request"].submitted_at, TrailEntry.objects.count()) == (time, entries + 5)


def test_a_stale_page_and_bad_input_are_refused_with_their_cause(weeks, own):
    a, b, c, d, *_rest = keys(*weeks)
    pk, small = weeks[0].residence_id, residence(own["request"].season, [1], type="Hut", beds=2)
    elsewhere = residence(make.season(), [1])
    set_party(party=3, **own)
    for action, arguments, cause in (
        (prefer_wish, {"key": c, "over": a}, "have changed"),
        (prefer_wish, {"key": d, "over": c}, "have changed"),
        (save_wish, {"choice": choice(weeks[4]), "replaces": d}, "have changed"),
        (save_wish, {"choice": choice(weeks[0]), "replaces": b}, "Another wish"),
        (save_wish, {"choice": Choice(pk, frozenset())}, "at least one"),
        (save_wish, {"choice": Choice(pk, frozenset([date(2020, 1, 2)]))}, "no week from.*2020"),
        (save_wish, {"choice": choice(*small)}, "Hut has 2 beds: too few for 3"),
        (save_wish, {"choice": choice(*elsewhere)}, "not offered"),
        (set_party, {"party": 5}, "Wish 1, Agadir · Studio, has 4 beds"),
        (set_party, {"party": 0}, "number of people"),
    ):
        with pytest.raises(Refusal, match=cause):
            action(**arguments, **own)
        assert list(wishes_of(own["request"])) == [a, b, c]


def test_the_fifty_first_wish_is_refused(weeks):
    lists = [[week for at, week in enumerate(weeks) if n >> at & 1] for n in range(1, 52)]
    (member,) = guests(weeks[0].residence.season, lists[:49])
    save_wish(request=member.requests.get(), choice=choice(*lists[49]), actor=None)
    with pytest.raises(Refusal, match="at most 50"):
        save_wish(request=member.requests.get(), choice=choice(*lists[50]), actor=None)


def test_members_until_the_close_and_staff_until_publication(weeks, own, clerk, auditor):
    sent = own["request"]
    for stranger in (auditor, make.account(make.member("other"))):
        with pytest.raises(PermissionDenied):
            set_party(request=sent, party=2, actor=stranger)
    make.edit_season(Season.objects.get(), closes=timezone.now() - timedelta(hours=1))
    with pytest.raises(Refusal, match="have closed"):
        set_party(party=2, **own)
    make.published(Season.objects.get())
    set_party(request=sent, party=2, actor=clerk)
    make.published(Season.objects.get(), "resort")
    with pytest.raises(Refusal, match="stays are published"):
        set_party(request=sent, party=3, actor=clerk)
