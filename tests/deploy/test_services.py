"""PostgreSQL behind PgBouncer, and Redis over TLS."""

import tempfile
from pathlib import Path

import pytest
from celery import Celery
from kombu.exceptions import OperationalError

from config.cache import ForgivingRedisCache
from config.settings.addresses import redis_of
from tests.deploy.proxies import program, running
from tests.faults.services import Postgres
from tests.faults.staged import StagedSite
from tests.processes import free_port

pytestmark = pytest.mark.services
BOUNCER = """
[databases]
session = host=127.0.0.1 port={server} dbname=postgres pool_mode=session
transaction = host=127.0.0.1 port={server} dbname=postgres pool_mode=transaction
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = trust
auth_file = users
server_round_robin = 1
"""
LIMITS = """
from django.db import connection
for name in ("lock_timeout", "idle_in_transaction_session_timeout", "jit"):
    print(*connection.cursor().execute(f"SHOW {name}").fetchone())
"""
STANDINGS = """
from django.db import connection, transaction
from allocation.results.standing import standings_of
from members.models import Member
for undone in (True, False):  # after a rollback, the driver drops what it had prepared
    with transaction.atomic():
        numbers = [standings_of(member)[0].subsidy_number for member in Member.objects.all()]
        transaction.set_rollback(undone)
    print(*sorted(filter(None, numbers)))
uses = "SELECT SUM(generic_plans + custom_plans) FROM pg_prepared_statements"
print(*connection.cursor().execute(uses).fetchone())
"""


@pytest.fixture
def bouncer():
    command, port = [program("pgbouncer"), "pgbouncer.ini"], free_port()
    with Postgres() as server, tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "users").write_text('"test" ""\n')
        (folder / "pgbouncer.ini").write_text(BOUNCER.format(server=server.port, port=port))
        with running(command, folder, port, user=server.user):
            yield f"postgres://test@127.0.0.1:{port}"


def test_a_season_is_run_through_pgbouncer_and_waits_keep_their_limits(bouncer, tmp_path):
    with StagedSite(tmp_path, DATABASE_URL=f"{bouncer}/session") as site:
        assert site.filled().python(LIMITS).split() == ["2min", "5min", "off"]
        pooled = f"{bouncer}/transaction?disable_server_side_cursors=true"
        site.worker(DATABASE_URL=pooled)
        assert site.outcome(site.press_run()) == "done"
        assert site.outcome(site.press("/admin/allocation/run/1/publish/")) == "done"
        assert site.counts("allocation_award") == [3]
        assert site.python(STANDINGS).splitlines() == ["1 2 3", "1 2 3", "8"]
        site.environment["DATABASE_URL"] = pooled
        assert site.python(STANDINGS).splitlines() == ["1 2 3", "1 2 3", "None"]


@pytest.mark.parametrize(
    ("host", "trusted", "works"),
    [("localhost", True, True), ("localhost", False, False), ("127.0.0.1", True, False)],
    ids=["trusted", "unknown authority", "another name"],
)
def test_redis_over_tls_must_show_a_trusted_certificate(
    certificate, tmp_path, host, trusted, works
):
    (public, key), port = certificate, free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--save", ""]
    command += ["--tls-port", str(port), "--tls-auth-clients", "no"]
    command += ["--tls-cert-file", public, "--tls-key-file", key]
    url = redis_of(f"rediss://{host}:{port}/0" + f"?ssl_ca_certs={public}" * trusted)
    broker = Celery(broker=url, set_as_current=False, fixups=[]).connection_for_write()
    with running(command, tmp_path, port), broker:
        cache = ForgivingRedisCache(url, {})
        cache.set("key", True)
        assert cache.get("key", False) == works
        if works:
            assert broker.ensure_connection(max_retries=0).connected
        else:
            with pytest.raises(OperationalError, match="certificate verify failed"):
                broker.ensure_connection(max_retries=0)
