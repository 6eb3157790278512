"""Members who each come with a new connection and no cookie, many at once."""

import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from threading import Lock
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

HIDDEN = re.compile(r'<input type="hidden" name="(\w+)" value="([^"]*)"')


class Phone:
    """Far lighter than a browser, since it shares the cores with the site."""

    def __init__(self, address: str) -> None:
        self.connection = HTTPConnection(urlsplit(address).netloc, timeout=120)
        self.cookies: dict[str, str] = {}
        self.page = ""

    def open(self, path: str, form: dict[str, str] | None = None) -> str:
        headers = {"Cookie": "; ".join(self.cookies.values())}
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        body = urlencode(form).encode() if form else None
        self.connection.request("POST" if form else "GET", path, body, headers)
        reply = self.connection.getresponse()
        self.page = reply.read().decode()
        for cookie in reply.headers.get_all("Set-Cookie", ()):
            self.cookies[cookie.partition("=")[0]] = cookie.partition(";")[0]
        if reply.status not in (200, 302):
            raise HTTPException(reply.status)
        return self.open(reply.headers["Location"]) if reply.status == 302 else self.page

    def send(self, path: str, **typed: str) -> str:
        """The form of the page that is open."""
        hidden = {name: value for name, value in HIDDEN.findall(self.page) if name != "next"}
        return self.open(path, hidden | typed)

    def close(self) -> None:
        self.connection.close()


Visit = Callable[[Phone, str], bool]  # whether the member with this number got the right page


class Rush(NamedTuple):
    rate: float  # of members served
    served: list[str]
    failed: int


def rush(
    address: str, visit: Visit, numbers: Iterator[str], phones: int, over: Callable[[], bool]
) -> Rush:
    served, failed, turn = [], [], Lock()

    def one_after_another(_phone: int) -> None:
        while not over():
            with turn:
                number = next(numbers)
            with closing(Phone(address)) as phone:
                try:
                    right = visit(phone, number)
                except (OSError, HTTPException):
                    right = False
            (served if right else failed).append(number)

    started = time.perf_counter()
    with ThreadPoolExecutor(phones) as pool:
        list(pool.map(one_after_another, range(phones)))
    return Rush(len(served) / (time.perf_counter() - started), served, len(failed))


def after(seconds: float) -> Callable[[], bool]:
    until = time.perf_counter() + seconds
    return lambda: time.perf_counter() > until
