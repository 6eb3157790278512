"""Made-up records for tests."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from django.contrib.auth.models import Group, User
from django.utils import timezone

from allocation.actions.publishing import publish_run
from allocation.actions.runs import make_run
from allocation.actions.seasons import save_season
from allocation.models import Request, Season
from members.actions.register import add_foundation_categories
from members.jobs import running
from members.models import Benefit, Category, Job, Member
from members.text import search_key

PASSWORD = "correct horse battery"


def staff(role, username=None):
    user = User.objects.create_user(username or role, password=PASSWORD, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    return user


def categories():
    if not Category.objects.exists():
        add_foundation_categories(actor=None)


def member(number, category="C1", **facts):
    categories()
    facts = {
        "name": f"Member {number}",
        "birth_date": date(1970, 1, 15),
        "employment_date": date(2010, 9, 1),
        "marital_status": "single",
    } | facts
    return Member.objects.create(
        member_number=number,
        category=Category.objects.get(code=category),
        search_key=search_key(number, facts["name"]),
        **facts,
    )


def account(member):
    """Give a member a sign-in. The colon keeps the name apart from any staff user's."""
    member.user = User.objects.create_user(f"member:{member.member_number}", password=PASSWORD)
    member.user.groups.add(Group.objects.get(name="member"))
    member.save(update_fields=["user"])
    return member.user


def season(year=2021, subsidies=2, shares=None, **settings):
    """Open for the May of its year."""
    categories()
    zone = timezone.get_default_timezone()
    window = {
        "opens": datetime(year, 5, 1, tzinfo=zone),
        "closes": datetime(year, 6, 1, tzinfo=zone),
    }
    shares = {code: Decimal(str(share)) for code, share in (shares or {"C1": 100}).items()}
    new = Season(year=year, subsidies=subsidies, **window | settings)
    return save_season(season=new, shares=shares, actor=None)


def open_season(**settings):
    now = timezone.now()
    window = {"opens": now - timedelta(days=5), "closes": now + timedelta(days=5)}
    return season(now.year, **window | settings)


def request(season, member, **fields):
    sent = season.opens.astimezone(UTC) + timedelta(days=1)
    return Request.objects.create(season=season, member=member, **{"submitted_at": sent} | fields)


def applicants(season, count, category="C1", **facts):
    """Members with requests, best first: C1-001, C1-002…"""
    members = [member(f"{category}-{i:03d}", category, **facts) for i in range(1, count + 1)]
    for i, applicant in enumerate(members, 1):
        request(season, applicant, submitted_at=season.opens.astimezone(UTC) + timedelta(minutes=i))
    return members


def published(season):
    run = make_run(season=season, actor=None)
    publish_run(run=run, actor=None)
    return run


def published_from(inputs):
    """The engine's inputs, stored and published."""
    rules = inputs.rules
    settings = {name: getattr(rules, name) for name in ("scoring", "surplus", "count_all_children")}
    made = season(subsidies=rules.subsidies, shares=dict(rules.shares), **settings)
    pinned = {pin.member_number: pin.subsidy_number for pin in inputs.pins}
    for entry in inputs.entries:
        facts = ("birth_date", "employment_date", "marital_status", "children", "active")
        person = member(
            entry.member_number, entry.category, **{name: getattr(entry, name) for name in facts}
        )
        for year in filter(None, (entry.last_benefit_year, entry.benefited_this_year and 2021)):
            Benefit.objects.create(member=person, year=year)
        request(
            made,
            person,
            submitted_at=datetime.fromtimestamp(entry.submitted_at, UTC),
            service=entry.service,
            withdrawn=entry.withdrawn,
            exclusion_reason="Excluded" * entry.excluded,
        )
        if entry.member_number in pinned:
            number = pinned[entry.member_number]
            made.pins.create(member=person, reason="Pinned", subsidy_number=number)
    return published(made)


def work():
    """Do the queued jobs in this thread, as a worker would."""
    while job := Job.objects.filter(state=Job.State.QUEUED).last():
        running.run(job.pk)
