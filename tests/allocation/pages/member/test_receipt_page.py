from allocation.actions.stays.residences import rename
from allocation.models import Centre
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.allocation.criteria.made import season_by_income
from tests.pages import heading, part

PAGE, FRENCH = "/me/2021/my-receipt/", {"accept-language": "fr"}


def name_the_centre(name, name_fr):
    centre = Centre.objects.get()
    centre.name, centre.name_fr = name, name_fr
    rename(item=centre, actor=None)


def test_a_receipt_is_in_the_members_language_with_the_names_that_they_saw(db, as_member):
    season = make.season()
    (member,) = guests(season, [residence(season, [1])])
    name_the_centre("Blue Dunes", "Les Dunes bleues")
    client = as_member(member)
    shown = part(client.get(PAGE, headers=FRENCH), "sealed")
    assert "Les Dunes bleues · Studio" in shown and "3 juillet 2021" in shown
    make.published(season, "resort")
    name_the_centre("Harbour", "Le Port")
    assert "Centre Les Dunes bleues" in part(client.get(PAGE, headers=FRENCH), "sealed")
    assert heading(client.get(PAGE)) == "Receipt of your result"
    assert as_member(make.member("2")).get(PAGE).status_code == 404


def test_a_waiting_members_receipt_promises_no_amount(db, as_member):
    season, (_selected, waiting) = season_by_income(600, 9000, subsidies=1)
    make.published(season)
    shown = part(as_member(waiting).get(PAGE), "sealed")
    assert "Outcome Waiting Amount if selected (MAD) 2600" in shown
