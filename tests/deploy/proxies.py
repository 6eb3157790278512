"""The configurations in deploy/, changed only to stay on loopback and in a test's folder."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest

from tests.processes import ROOT, free_port, wait_for


def program(name):
    path = os.environ["PATH"] + ":/usr/sbin"
    return shutil.which(name, path=path) or pytest.skip(f"{name} is not installed")


@contextmanager
def running(command, folder, port, **options):
    """Once it listens. It writes to `output.log`."""
    log = folder / "output.log"

    def listens():
        assert process.poll() is None, log.read_text()
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
            return True

    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=folder, stdout=output, stderr=output, **options) as process,
    ):
        try:
            wait_for(listens)
            yield port
        finally:
            process.kill()


def shipped(name, changes):
    text = (ROOT / "deploy" / name).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


def nginx(folder, certificate, upstream):
    port = free_port()
    changes = {
        "listen 443": f"listen 127.0.0.1:{port}",
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "subsidies.example.org": "localhost",
        "/etc/ssl/subsidies/fullchain.pem": certificate[0],
        "/etc/ssl/subsidies/key.pem": certificate[1],
        "/var/log/nginx": folder,
        "http://127.0.0.1:8000": f"http://{upstream}",
    }
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ {temporary} access_log access.log;\n{shipped('nginx.conf', changes)} }}"
    )
    command = [program("nginx"), "-e", "stderr", "-p", folder, "-c", "nginx.conf"]
    return running(command, folder, port)


def caddy(folder, certificate, upstream, **variables):
    """It is given its certificate, so it asks no authority for one and installs no root."""
    port = free_port()
    alone = ("admin off", "auto_https off", "ocsp_stapling off", "skip_install_trust")
    changes = {
        "admin off": "\n".join(alone),
        "{$DOMAIN} {": "{$DOMAIN} {\nbind 127.0.0.1\n" + "tls {} {}".format(*certificate),
    }
    (folder / "Caddyfile").write_text(shipped("Caddyfile", changes))
    environment = {"HOME": str(folder), "DOMAIN": f"https://localhost:{port}", "UPSTREAM": upstream}
    if "2.6.2" in subprocess.check_output([program("caddy"), "version"], text=True):
        environment["BUFFERS"] = "older_buffers"
    command = [program("caddy"), "run", "--config", "Caddyfile"]
    return running(command, folder, port, env=environment | variables)
