"""Changes made behind the site's back."""

import re

from django.db import connection

from allocation.actions.breaches import check_records


def sql(statements):
    """<C1-001> stands for that member's id."""
    own = r"(SELECT id FROM members_member WHERE member_number = '\1')"
    with connection.cursor() as cursor:
        for statement in re.sub(r"<([\w-]+)>", own, statements).split(";"):
            cursor.execute(statement)


def named():
    return "\n".join(map(str, check_records(actor=None)))
