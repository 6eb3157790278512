from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from members.actions.staff import remove_second_factor
from members.base.refusal import Refusal
from members.management.base import PlainCommand


class Command(PlainCommand):
    help = "Remove the second factor of someone who has lost their phone and recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username, is_staff=True).first()
        if user is None:
            raise Refusal(_("No staff account is called “%(name)s”.") % {"name": username})
        remove_second_factor(user=user, actor=None)
        self.stdout.write(_("The second factor is removed."))
