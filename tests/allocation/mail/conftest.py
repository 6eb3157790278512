"""A real mail server and a text gateway, on loopback."""

import asyncio
import email
import email.policy
import json
import time
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs

import pytest
from aiosmtpd.controller import Controller
from django.utils import timezone

from allocation.mail.sending import send_pending
from tests import factories as make
from tests.processes import free_port


class Server:
    def __init__(self):
        self.port, self.mail, self.refusals, self.room = free_port(), [], {}, 1000
        self.controller, self.slow, self.slow_data, self.data_reply = None, {}, 0, "250 OK"

    def start(self, **options):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, **options)
        self.controller.start()

    def stop(self):
        self.controller.stop()

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return "250 OK" if len(self.mail) < self.room else "421 Going down"

    async def handle_RCPT(self, server, session, envelope, address, options):
        await asyncio.sleep(self.slow.get(address, 0))
        envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.data_reply is None:
            server.transport.close()
            return "421 Gone"
        if self.data_reply == "250 OK":
            self.mail.append(
                email.message_from_bytes(envelope.content, policy=email.policy.default)
            )
        await asyncio.sleep(self.slow_data)
        return self.data_reply

    def recipients(self):
        return sorted(mail["To"][0] for mail in self.mail)

    def new_texts(self):
        self.mail = []
        send_pending()
        return [mail.get_body("plain").get_content() for mail in self.mail]


@pytest.fixture
def server(settings, db):
    server = Server()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    server.start()
    yield server
    server.stop()


@pytest.fixture
def season(db):
    season = make.season(subsidies=1)
    for letter, member in zip("abcd", make.applicants(season, 4, language="en"), strict=True):
        make.edit(member, email=f"{letter}@example.org")
    return season


class Gateway(BaseHTTPRequestHandler):
    """It takes the JSON of a relay, or the form that Twilio takes."""

    def do_POST(self):
        sent = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if "json" in self.headers["Content-Type"]:
            to, text = (json.loads(sent)[name] for name in ("to", "message"))
        else:
            to, text = (parse_qs(sent)[name][0] for name in ("To", "Body"))
        status = self.server.refusals.get(to, self.server.status)
        if status is None:
            return
        if status == 200:
            self.server.texts.append((to, text))
        time.sleep(self.server.delay)
        with suppress(ConnectionError):  # The site may have stopped waiting.
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(self.server.answer).encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def gateway(settings, db, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Gateway) as gateway:
        gateway.texts, gateway.refusals, gateway.status = [], {}, 200
        gateway.answer, gateway.delay = {}, 0
        settings.SMS_URL = f"json://127.0.0.1:{gateway.server_port}/?:to={{phone}}"
        Thread(target=gateway.serve_forever, args=(0.01,)).start()
        yield gateway
        gateway.shutdown()


@pytest.fixture
def later(monkeypatch):
    """`later(minutes=5)` moves the clock on, and lets the worker send."""

    def wait(**span):
        now = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(**span))
        send_pending()

    return wait
