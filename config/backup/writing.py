import json
import os
import tempfile
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from config.backup import sequences
from config.backup.layout import (
    FORMAT,
    MANIFEST,
    Manifest,
    columns,
    key_digest,
    rows_at_a_time,
    tables_after,
)
from members.base.refusal import Refusal
from members.base.snapshot import snapshot


def back_up(path: Path) -> Manifest:
    """Write the whole database as it is at one moment. The site can go on meanwhile."""
    if path.exists():
        raise Refusal(_("%(path)s exists already. Choose another name.") % {"path": path})
    loader = MigrationLoader(connection)
    applied = sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)
    if not applied:
        raise Refusal(_("The database is empty. Check DATA_DIR and DATABASE_URL."))
    if loader.applied_migrations.keys() - loader.disk_migrations.keys():
        raise Refusal(_("The database is from a later version. Use that version to back it up."))
    with _whole_or_absent(path) as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as zip_:
        with snapshot():
            tables = tables_after(applied)
            rows = {name: _write(zip_, model) for name, model in tables.items()}
            zip_.writestr(sequences.FILE, json.dumps(sequences.last_ids(tables), indent=1))
        manifest = Manifest(
            format=FORMAT,
            made_at=timezone.now().isoformat(timespec="seconds"),
            demo=settings.DEMO,
            migrations=[list(key) for key in applied],
            rows=rows,
            secret_key="" if os.environ.get("SECRET_KEY") else settings.SECRET_KEY,
            secret_key_digest=key_digest(),
        )
        zip_.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _write(archive: ZipFile, model: type[Model]) -> int:
    encode, count = json.JSONEncoder(ensure_ascii=False, default=_as_text).encode, 0
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as part:
        for row in _rows(model):
            part.write(f"{encode(row)}\n".encode())
            count += 1
    return count


def _rows(model: type[Model]) -> Iterator[tuple[Any, ...]]:
    """A few at a time, by key: behind PgBouncer, `iterator()` would fetch the whole table."""
    size = rows_at_a_time(model)
    rows = model._base_manager.order_by("pk").values_list(*columns(model))
    key = columns(model).index(model._meta.pk.attname)
    some = list(rows[:size])
    while some:
        yield from some
        some = list(rows.filter(pk__gt=some[-1][key])[:size])


def _as_text(value: object) -> str:
    """The forms that Django's fields read back."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


@contextmanager
def _whole_or_absent(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that gets its name once it is on the disk."""
    try:
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
        try:
            with open(handle, "wb") as file:
                yield file
                file.flush()
                os.fsync(handle)
            os.replace(draft, path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        message = _("Cannot write %(path)s: %(cause)s.")
        raise Refusal(message % {"path": path, "cause": error.strerror}) from error
