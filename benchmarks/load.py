"""Clients that each ask for a page again as soon as they have it, and check whose it is."""

import asyncio
import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle
from urllib.parse import urlsplit

Visitor = tuple[str, str]  # a session key, and the text that this visitor's page must hold


def load(url: str, visitors: Sequence[Visitor], clients: int, seconds: float) -> tuple[float, int]:
    """Right answers a second, and the number of wrong or missing ones."""
    tally: Counter[bool] = Counter()
    turns, started = cycle(visitors), time.perf_counter()

    async def everyone() -> None:
        until = started + seconds
        await asyncio.gather(*(_client(url, turns, until, tally) for _ in range(clients)))

    asyncio.run(everyone())
    return tally[True] / (time.perf_counter() - started), tally[False]


async def _client(url: str, turns: Iterator[Visitor], until: float, tally: Counter[bool]) -> None:
    target = urlsplit(url)
    reader, writer = await asyncio.open_connection(target.hostname, target.port)
    while time.perf_counter() < until:
        session, expected = next(turns)
        writer.write(
            f"GET {target.path} HTTP/1.1\r\nHost: {target.netloc}\r\n"
            f"Cookie: sessionid={session}; csrftoken={session}\r\n\r\n".encode()
        )
        try:
            head = (await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), 30)).lower()
            length = re.search(rb"content-length: (\d+)", head)
            body = await reader.readexactly(int(length[1]) if length else 0)
            tally[head.startswith(b"http/1.1 200") and expected.encode() in body] += 1
            reusable = b"connection: close" not in head
        except (OSError, asyncio.IncompleteReadError):
            tally[False] += 1
            reusable = False
        if not reusable:
            writer.close()
            reader, writer = await asyncio.open_connection(target.hostname, target.port)
    writer.close()
