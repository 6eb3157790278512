import logging
import secrets

import pytest
from django.core.management import call_command
from django.core.management.base import SystemCheckError

from allocation.pages.member import status
from config.logs import ImpersonalFormatter
from tests import factories as make
from tests.processes import Site


@pytest.mark.services
def test_the_deployment_check_is_clean_in_production_settings(tmp_path):
    with Site(
        tmp_path, HTTPS="true", TRUSTED_PROXIES="1", SECRET_KEY=secrets.token_urlsafe(50)
    ) as site:
        assert "no issues" in site.manage("check", "--deploy", "--fail-level", "WARNING").stdout


def test_the_deployment_check_refuses_https_with_no_trusted_proxy(settings):
    settings.HTTPS, settings.TRUSTED_PROXIES = True, 0
    with pytest.raises(SystemCheckError, match="TRUSTED_PROXIES is 0"):
        call_command("check", deploy=True)


def test_a_crash_is_logged_without_personal_data(db, visit, caplog, monkeypatch):
    def crash(member):
        raise ValueError(member.name)

    monkeypatch.setattr(status, "standings_of", crash)
    client = visit(make.account(make.member("0042", name="Aïcha Amrani")))
    client.raise_request_exception = False
    with caplog.at_level(logging.WARNING):
        assert client.get("/me/2021/?q=Amrani").status_code == 500
        client.get("/Amrani/")
    logged = "\n".join(map(ImpersonalFormatter().format, caplog.records))
    assert "500 GET /me/<season:year>/" in logged
    assert "ValueError" in logged
    assert "Amrani" not in logged
