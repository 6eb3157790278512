"""Status words move to the table that remembers every other word."""

import json
from typing import Any

from django.db import migrations
from django.db.models import Max

MEANINGS = {True: "yes", False: "no"}


def move_status_words(apps: Any, schema_editor: Any) -> None:
    Meaning = apps.get_model("members", "Meaning")
    # By a word's old id, its new one. 0 stands for the meanings that were there before.
    new_ids = {0: Meaning.objects.aggregate(last=Max("pk"))["last"] or 0}
    # The words keep their order, so those that one import added still make one range of ids.
    for word in apps.get_model("members", "StatusWord").objects.order_by("pk"):
        moved = Meaning.objects.create(
            kind="member", field="status", key=word.key, meaning=MEANINGS[word.active]
        )
        new_ids[word.pk] = moved.pk

    # What it takes to undo an import names the table and the ids that the import wrote.
    imports = apps.get_model("members", "ImportRecord").objects.filter(kind="members")
    for imported in imports.exclude(rows="").iterator(1):
        tables = json.loads(imported.rows)
        for index, (label, *written) in enumerate(tables):
            if label == "members.StatusWord":
                tables[index] = as_meanings(written, new_ids)
        imported.rows = json.dumps(tables, separators=(",", ":"))
        imported.save(update_fields=["rows"])


def as_meanings(written: list[Any], new_ids: dict[int, int]) -> list[Any]:
    """An import added the ids in a range, and changed some words. It never deleted one."""

    def bound(old_id: int) -> int:
        return max(new for old, new in new_ids.items() if old <= old_id)

    after_id, last_id, changed, _deleted = written
    old_meanings = [
        [new_ids[pk], {"meaning": MEANINGS[old["active"]]}] for pk, old in changed if pk in new_ids
    ]
    return ["members.Meaning", bound(after_id), bound(last_id), old_meanings, []]


class Migration(migrations.Migration):
    dependencies = [("members", "0014_meanings")]

    operations = [
        migrations.RunPython(move_status_words, migrations.RunPython.noop),
        migrations.DeleteModel(name="StatusWord"),
        migrations.CreateModel(
            name="StatusWord",
            fields=[],
            options={"proxy": True, "default_permissions": (), "indexes": [], "constraints": []},
            bases=("members.meaning",),
        ),
    ]
