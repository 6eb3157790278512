"""Documents that back an appeal."""

import hashlib
import re

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from allocation.actions.appeals import PERMISSION
from allocation.models import Appeal
from members.base.refusal import Refusal
from members.base.roles import require
from members.models import Subject, Verb
from members.trail.chain import Change, difference, exclusive, record

MEGABYTES, MOST_FILES = 5, 5
STARTS = {
    "pdf": rb"%PDF-",
    "jpg": rb"\xff\xd8\xff",
    "png": rb"\x89PNG\r\n",
    "webp": rb"RIFF.{4}WEBP",
    "heic": rb".{4}ftyp(heic|heix|mif1)",
}


def limits_in_words() -> str:
    return _("A PDF or a photo, of at most %(size)s MB.") % {"size": MEGABYTES}


def ending_of(file: UploadedFile) -> str:
    """Or a refusal that says what is wrong with the file."""
    if (file.size or 0) > MEGABYTES * 1_000_000:
        raise Refusal(_("This file is too large.") + " " + limits_in_words())
    file.seek(0)
    start = file.read(16)
    file.seek(0)
    for ending, pattern in STARTS.items():
        if re.match(pattern, start, re.DOTALL):
            return ending
    raise Refusal(_("This file is of another kind.") + " " + limits_in_words())


def attach_proof(*, appeal: Appeal, file: UploadedFile, actor: User) -> None:
    """Until the appeal is answered. Attaching the same file again adds nothing."""
    if appeal.member.user_id != actor.pk:
        require(actor, PERMISSION)
    ending, content = ending_of(file), file.read()
    digest = hashlib.sha256(content).hexdigest()
    with exclusive():
        appeal.refresh_from_db()
        if appeal.proofs.filter(sha256=digest).exists():
            return
        if appeal.status != Appeal.Status.OPEN:
            raise Refusal(_("This appeal has already been answered."))
        if appeal.proofs.count() >= MOST_FILES:
            raise Refusal(_("An appeal takes at most %(count)s files.") % {"count": MOST_FILES})
        appeal.proofs.create(ending=ending, sha256=digest, content=content)
        number, year = appeal.member.member_number, appeal.season.year
        changes = difference({}, {"sha256": digest})
        record(actor, Change(Subject.APPEAL, Verb.CHANGED, str(appeal.pk), number, year, changes))
