from allocation.actions.merging import merge_members
from allocation.actions.register.importing import Import
from allocation.actions.register.undoing import undo_import
from allocation.models import Award, Payment
from members.models import Member
from members.spreadsheets.table import Options
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.machine.book import book_of
from tests.machine.site import one_of, step


@step(2)
def merge(site, random):
    keep, drop = (one_of(random, Member.objects.all()) for _each in range(2))
    held = Award.objects.filter(status="held", member__in=(keep, drop))
    awards = dict(held.values_list("pk", "season"))
    merge_members(keep=keep, drop=drop, actor=site.director)
    assert set(awards.values()) <= set(
        keep.awards.filter(status="held").values_list("season", flat=True)
    )
    site.may_end = set(awards)
    for pk in awards:
        site.before.held[pk] = (keep.pk, *site.before.held[pk][1:])
    for place in site.before.places:
        if place.decision.member_id == drop.pk:
            place.decision.member_id = keep.pk
    # Of their two places, the one that went is no longer theirs.
    theirs = set(keep.decisions.values_list("pk", flat=True))
    site.before.places = [
        p for p in site.before.places if p.decision.member_id != keep.pk or p.pk in theirs
    ]
    for award in site.before.stays.values():
        if award.member_id == drop.pk:
            award.member_id = keep.pk


@step(2)
def import_a_partial_file(site, random):
    number = one_of(random, Member.objects.all()).member_number
    column, value = random.choice((("active", "no"), ("active", "yes"), ("rib", rib(77))))
    make.imported("members", f"member_number,{column}\n{number},{value}", actor=site.clerk)


@step()
def import_the_whole_register(site, random):
    leaver = one_of(random, Member.objects.all())
    numbers = Member.objects.exclude(pk=leaver.pk).values_list("member_number", flat=True)
    file = {"name": "f", "content": "\n".join(("member_number", *numbers)).encode()}
    options = Options(complete=True)
    Import(kind="members", year=None, options=options, actor=site.clerk, **file).commit()


@step(3)
def undo(site, random):
    undo_import(actor=site.director)
    # Taking the bank's answer back restores the statuses of its transfers.
    for pk, status in Payment.objects.exclude(batch=None).values_list("pk", "status"):
        book_of(site).note_status(pk, status)
