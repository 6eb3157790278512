"""A published stay: the member's voucher and explanation, and what staff and auditors see of it."""

from datetime import timedelta

from tests import factories as make
from tests.allocation.actions.stays.inventory import residence, wish

# The members were hired in this year, so a stay in it leaves their years waited as they are.
YEAR = 2010
A, RUN = "/admin/allocation/", "/audit/runs/{stay_run.pk}/"
ADDRESSES = {
    "member": f"/me/{YEAR}/ /me/{YEAR}/letter/ /me/{YEAR}/why/ /me/{YEAR}/calendar/",
    "clerk director auditor admin": f"""{A}run/{{stay_run.pk}}/ {A}award/?season={YEAR}
        {A}residence/?season={YEAR} {A}place/?season={YEAR}&service=resort
        {A}residence/{YEAR}/centre/{{stay.week.residence.centre_id}}/arrivals/""",
    "director admin": f"{A}residence/stay/{{stay.pk}}/excuse/",
    "director auditor admin": f"{RUN} {RUN}findings/ {RUN}bundle/",
}


def publish(w, people, text):
    """Seasons go in order, so this comes before the site's other publications.

    Three members ask for two units. The site's own member gets a second wish, and one waits.
    """
    season = make.season(YEAR)
    weeks = residence(season, [1, 1], centre=f"{text[:90]} port", type=text[:100], price=900)
    for member in (people[1], w.member, people[2]):
        sent = season.opens + timedelta(minutes=season.requests.count())
        make.request(season, member, service="resort", party=3, submitted_at=sent)
        wish(season, member, weeks[:1], weeks[1:])
    # The first guest has no address yet, so no mail of this season spares the call in `calls`.
    make.edit(people[1], email="")
    w.stay_run = make.published(season, "resort")
    make.edit(people[1], email=people[1].email)
    w.stay = w.stay_run.awards.get(member=w.member, wish=2)
