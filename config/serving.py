"""The web server and a worker, as children of one foreground process."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from argparse import ArgumentParser
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection

from django.conf import settings
from django.db import connections
from django.utils.translation import gettext as _

from config.environment import PACKAGE_DIR
from members.base.refusal import Refusal

LOOPBACK = "127.0.0.1"
WORKER = "django worker --verbosity 0"
WEB = "gunicorn config.wsgi --worker-class gthread --threads 4 --preload --log-level warning"
WEB += " --graceful-timeout 3 --no-control-socket"
GRACE_SECONDS = 8


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes a free one")


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a clash is told before any slow work."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        message = _("Cannot listen on %(host)s, port %(port)s: %(cause)s. Try another --port.")
        raise Refusal(message % {"host": host, "port": port, "cause": error}) from error


def serve(listener: socket.socket, ready: Callable[[str], None]) -> None:
    """Serve until a signal says stop. `ready` gets the address once the site answers."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    environment = {"SITE_URL": address} | os.environ | {"DATA_DIR": str(settings.DATA_DIR)}
    environment["WEB_CONCURRENCY"] = str(settings.WEB_CONCURRENCY)  # Gunicorn's processes

    def start(command: str, *descriptors: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-m", *command.split()],
            cwd=PACKAGE_DIR.parent,
            env=environment,
            pass_fds=descriptors,
            stdin=subprocess.DEVNULL,
            # Ctrl-C reaches them too, and one that is still starting would print a traceback.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
        )

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_frame: stop.set())
    connections.close_all()
    web = start(f"{WEB} --bind fd://{listener.fileno()}", listener.fileno())
    listener.close()
    worker = start(WORKER)
    try:
        announced = False
        while not stop.is_set():
            if web.poll() is not None and not stop.wait(0.5):
                raise Refusal(_("The web server stopped. Its last messages are above."))
            if worker.poll() is not None and not stop.wait(2):
                worker = start(WORKER)
            if not announced and (announced := _answers(host, port)):
                ready(address)
            stop.wait(0.2)
    finally:
        _end(web, worker)


def _answers(host: str, port: int) -> bool:
    connection = HTTPConnection(host, port, timeout=2)
    try:
        connection.request("HEAD", "/static/logo.svg")
        connection.getresponse()
    except OSError:
        return False
    finally:
        connection.close()
    return True


def _end(*children: subprocess.Popen[bytes]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0, deadline - time.monotonic()))
        child.kill()  # an unfinished job writes nothing, and the next worker reports it
        child.wait()
