import shutil
import ssl
import subprocess
from runpy import run_module

import pytest

from allocation.mail.sending import send_pending
from tests import factories as make

pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules")
WRONG = """
    EMAIL_URL=imap://u:secret@localhost EMAIL_URL=localhost:25 EMAIL_URL=smtp://u:secret@localhost:x
    EMAIL_URL=smtp://u:secret#1@localhost EMAIL_URL=smtp:// EMAIL_URL=smtp://localhost?tls=1
    EMAIL_URL=smtp+tls://u:secret@localhost:465 EMAIL_URL=smtp://localhost?EMAIL_USE_TLS=false
    EMAIL_RATE=100 EMAIL_RATE=0/hour SMS_RATE=5/week MEMBER_LANGUAGES=ar,es
    SMS_URL=json://u:secret@localhost SMS_URL=pigeon://u:secret@localhost/{phone}
    SITE_URL=example.org SITE_URL=https://example.org:x SITE_URL=https://example.org/?a
    DEFAULT_FROM_EMAIL=Fondation DEFAULT_FROM_EMAIL=é@example.org
"""


@pytest.fixture
def read(monkeypatch):
    def settings(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return run_module("config.settings.mail")

    return settings


@pytest.mark.parametrize("line", WRONG.split())
def test_a_wrong_value_is_named_and_no_password_is_shown(read, line, caplog):
    name, value = line.split("=", 1)
    with pytest.raises(SystemExit, match=name) as stop:
        read(**{name: value})
    assert "secret" not in str(stop.value) + caplog.text


@pytest.mark.parametrize(
    ("url", "port", "at_once", "later"),
    [
        ("smtps://localhost:465", 465, True, False),
        ("smtps://localhost", 465, True, False),
        ("smtps://localhost:587", 587, False, True),
        ("smtp+ssl://localhost:2465", 2465, True, False),
        ("smtp+tls://localhost", 587, False, True),
        ("smtp://localhost", 25, False, False),
    ],
)
def test_when_tls_starts(read, url, port, at_once, later):
    found = read(EMAIL_URL=url)
    assert [found[f"EMAIL_{x}"] for x in ("PORT", "USE_SSL", "USE_TLS")] == [port, at_once, later]


def test_right_values_are_understood(read):
    found = read(
        EMAIL_URL="smtp://site:%C3%A9t%C3%A9%23@localhost",
        EMAIL_RATE="500 / Hour",
        SMS_URL="json://localhost/?:to={phone}",
        DEFAULT_FROM_EMAIL="Œuvres sociales <a@example.org>",
    )
    assert (found["EMAIL_HOST_PASSWORD"], found["EMAIL_RATE"]) == ("été#", (500, 60))


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_smtps_reaches_a_server_that_speaks_only_tls_once_it_is_trusted(
    read, server, season, settings, tmp_path, monkeypatch, later
):
    command = """openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key
        -out certificate -subj /CN=test -addext subjectAltName=IP:127.0.0.1"""
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    server.stop()
    server.start(ssl_context=context)
    found = read(EMAIL_URL="smtps://127.0.0.1:465")
    settings.EMAIL_USE_SSL, settings.EMAIL_USE_TLS = found["EMAIL_USE_SSL"], found["EMAIL_USE_TLS"]
    make.published(season)
    send_pending()
    assert server.mail == []
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate"))
    later(minutes=2)
    assert server.recipients() == list("abcd")
