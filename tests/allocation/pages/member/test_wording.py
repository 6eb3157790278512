from datetime import UTC, datetime

from django.utils import timezone

from tests import factories as make
from tests.pages import text


def test_the_form_names_the_last_minute_and_claims_no_sending(visit):
    year = timezone.now().year
    make.open_season(closes=datetime(year + 1, 1, 10, tzinfo=UTC))
    client = visit(make.account(make.member("1")))
    for page in ("/", "/me/", f"/me/{year}/apply/"):
        assert f"apply until 9 January {year + 1}, 23:59." in text(client.get(page))
    preview = text(client.get(f"/me/{year}/apply/"))
    assert ("Sent on" in preview, "If you send it now" in preview) == (False, True)
