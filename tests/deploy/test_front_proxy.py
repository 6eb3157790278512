"""What Caddy tells the site of a member who came through another proxy."""

import ssl
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import HTTPSHandler, ProxyHandler, Request, build_opener

import pytest

from tests.deploy.proxies import caddy

pytestmark = pytest.mark.services


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(self.headers["X-Forwarded-For"].encode())


@pytest.fixture
def upstream():
    with HTTPServer(("127.0.0.1", 0), Echo) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    ("front", "passed_on"), [("", "127.0.0.1"), ("127.0.0.1/32", "192.0.2.7, 127.0.0.1")]
)
def test_only_a_listed_proxy_is_believed(tmp_path, certificate, upstream, front, passed_on):
    tls = ssl.create_default_context(cafile=certificate[0])
    browser = build_opener(ProxyHandler({}), HTTPSHandler(context=tls))
    with caddy(tmp_path, certificate, upstream, FRONT_PROXIES=front) as port:
        request = Request(f"https://localhost:{port}/", headers={"X-Forwarded-For": "192.0.2.7"})
        assert browser.open(request, timeout=20).read().decode() == passed_on
