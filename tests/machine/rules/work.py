"""Home as each role reads it: its main button and its work list lead to something that succeeds."""

from itertools import cycle

from django.db import transaction
from django.test import Client

from members.jobs import running
from members.models import Job
from tests import factories as make
from tests.machine.site import at_the_end, holds
from tests.pages import Button, form_of, main_button, part, text, work_links

# These lines open a run, or the list of runs, whose own main button does the work.
OPEN_A_RUN = ("Run again", "To publish", "To approve", "Allocate", "Run the allocation")
CONFIRMATIONS = ("Publish", "Approve", "Remove the pin", "Close the begun weeks and run again")
WRITTEN = {"recovery": "Board", "over_budget": "Board", "empty": "on"}
TRIED_AFTER_A_STEP = 2


def follow(client, button):
    if button.posts:
        return press(client, button, {})
    page = client.get(button.url)
    assert "This cannot be done now" not in text(page), (button, part(page, "blockers"))
    if button.label.startswith(OPEN_A_RUN):
        assert main_button(page), button
        follow(client, main_button(page))
    elif button.label in CONFIRMATIONS:
        press(client, button, form_of(page) | WRITTEN)
    else:
        assert "nothing to show" not in text(page), button


def press(client, button, values):
    """The press is made, with its job, and then undone."""
    with transaction.atomic():
        earlier = list(Job.objects.values_list("pk", flat=True))
        answer = client.post(button.url, values, follow=True)
        assert answer.redirect_chain, (button, text(answer))
        said = [str(each) for each in answer.context["messages"] if each.level_tag == "error"]
        assert not said, (button, said)
        for job in Job.objects.exclude(pk__in=earlier).filter(kind__in=("allocate", "publish")):
            running.run(job.pk)
            job.refresh_from_db()
            assert job.state == "done", (button, job.error)
        transaction.set_rollback(True)


class Staff:
    """The roles of one history, and what they have tried."""

    def __init__(self, site):
        accountant = make.staff("accountant", "reading accountant")
        self.users = (site.director, site.clerk, accountant)
        self.turns = cycle((site.director, site.clerk, site.director, accountant))
        self.client, self.tried = Client(), []

    def look(self, user, most=None):
        """What was never tried comes first, then what was tried longest ago."""
        self.client.force_login(user)
        home = self.client.get("/admin/", follow=True)
        offers = [button] if (button := main_button(home)) else []
        offers += [Button(label, address, False) for address, label in work_links(home)]
        last_tried = {identity: turn for turn, identity in enumerate(self.tried)}
        offers.sort(key=lambda offer: last_tried.get(_identity(user, offer), -1))
        for offer in offers[:most]:
            follow(self.client, offer)
            self.tried.append(_identity(user, offer))


def _identity(user, button):
    """The address of a button that starts a run also names the newest job."""
    return user.pk, button.label, button.url.partition("after=")[0]


def _staff_of(site):
    if "reading_staff" not in vars(site):
        site.reading_staff = Staff(site)
    return site.reading_staff


@holds
def the_main_button_and_the_work_list_lead_to_something_that_succeeds(site):
    """Trying everything after each step is too slow, so the roles take turns."""
    staff = _staff_of(site)
    staff.look(next(staff.turns), TRIED_AFTER_A_STEP)


@at_the_end
def all_that_each_role_is_offered_succeeds(site):
    staff = _staff_of(site)
    for user in staff.users:
        staff.look(user)
