from allocation.actions.stays import wishes
from allocation.files.stays.wish_lists import Choice
from allocation.models import Request
from allocation.results.stays.wishes import wishes_of
from tests.machine.site import one_of, step


def a_request(random):
    return one_of(random, Request.objects.filter(service="resort"))


def twice(action, sent, site, **arguments):
    """The second time changes nothing, and the request keeps its time and a list that fits."""
    time = sent.submitted_at
    action(request=sent, actor=site.clerk, **arguments)
    once = list(wishes_of(sent))
    action(request=sent, actor=site.clerk, **arguments)
    assert (list(wishes_of(sent)), Request.objects.get(pk=sent.pk).submitted_at) == (once, time)
    assert not sent.season.published_run("resort")
    positions = list(sent.wishes.values_list("position", flat=True))
    assert positions == list(range(1, len(positions) + 1))


@step(2)
def save_wish(site, random):
    sent = a_request(random)
    residence = one_of(random, sent.season.residences.all())
    days = frozenset(one_of(random, residence.weeks.all()).arrival for _each in range(2))
    replaces = random.choice(["", "", *wishes_of(sent)])
    twice(wishes.save_wish, sent, site, choice=Choice(residence.pk, days), replaces=replaces)


@step()
def remove_wish(site, random):
    sent = a_request(random)
    twice(wishes.remove_wish, sent, site, key=one_of(random, wishes_of(sent)))


@step()
def prefer_wish(site, random):
    sent = a_request(random)
    key, over = (one_of(random, wishes_of(sent)) for _each in range(2))
    twice(wishes.prefer_wish, sent, site, key=key, over=over)


@step()
def set_party(site, random):
    sent = a_request(random)
    twice(wishes.set_party, sent, site, party=random.randint(1, 6))
    assert not sent.wishes.filter(residence__beds__lt=sent.party).exists()
