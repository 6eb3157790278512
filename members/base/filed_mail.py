"""Without a mail server, mail goes to files. One file can hold several members' messages."""

from email import message_from_bytes
from email.utils import getaddresses
from pathlib import Path

from django.conf import settings

END = b"-" * 79 + b"\n"  # Django writes it after each message


def erase_filed_mail(addresses: set[str]) -> None:
    """The addresses are in lower case."""
    folder = getattr(settings, "EMAIL_FILE_PATH", None)
    for file in Path(folder).glob("*.log") if folder and addresses else ():
        messages = file.read_bytes().split(END)
        kept = [message for message in messages if not _recipients(message) & addresses]
        if not any(kept):
            file.unlink()
        elif kept != messages:
            file.write_bytes(END.join(kept))


def _recipients(message: bytes) -> set[str]:
    found = getaddresses(message_from_bytes(message).get_all("To", []))
    return {address.lower() for _name, address in found}
