"""The pages about a run of stays."""

from allocation.actions.pins import add_stay_pin
from allocation.actions.runs import make_run
from tests import factories as make
from tests.allocation.actions.stays.inventory import residence, wish

RUN = "runs/{stay_draft.pk}"
ADDRESSES = {
    "clerk director auditor admin": """/admin/allocation/run/{stay_draft.pk}/
        /admin/allocation/decision/?season=2018 /admin/allocation/pin/?season=2018
        /admin/what-if/2018/stays/?place={stay_week.pk}&more=1
        /admin/what-if/compare/?a={stay_draft.pk}&b={stay_draft.pk}""",
    "clerk director admin": """/admin/allocation/pin/add/?season=2018&member={member.pk}
        /admin/allocation/pin/add/?season=2018&member={member.pk}&week={stay_week.pk}""",
    "director auditor admin": f"""/audit/{RUN}/ /audit/{RUN}/ranking/ /audit/{RUN}/findings/
        /audit/{RUN}/interventions/ /audit/decisions/{{stay_decision.pk}}/""",
}


def build(w, text):
    season = make.season(2018)
    weeks = residence(season, [1, 1], centre=text[:100], type=text[:100])
    for member in (w.member, w.last):
        make.request(season, member, service="resort")
        wish(season, member, weeks[:1], weeks[1:])
    add_stay_pin(week=weeks[0], member=w.last, reason=text, actor=w.users["clerk"])
    w.stay_week, w.stay_draft = weeks[1], make_run(season=season, service="resort", actor=None)
    w.stay_decision = w.stay_draft.decisions.get(member=w.member)
