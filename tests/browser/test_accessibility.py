import pytest

from tests import world as site
from tests.browser.accessibility import assert_accessible

pytestmark = pytest.mark.browser


@pytest.mark.parametrize(("language", "width", "every"), [("ar", 360, 1), ("fr", 1280, 4)])
def test_every_page(new_page, visit, language, width, every, thorough):
    """The markup is the same in each language, so the wide layout is only sampled."""
    world, every = site.build(), every if thorough else every * 4
    pages = {role: new_page(user, language, width) for role, user in world.users.items()}
    clients = {role: visit(user) for role, user in world.users.items()}
    seen, faults = 0, []
    for address, (role, *_others) in list(site.addresses(world).items())[::every]:
        response = clients[role].get(address)
        is_html = response.status_code == 200 and response["Content-Type"].startswith("text/html")
        if is_html and "attachment" not in response.get("Content-Disposition", ""):
            pages[role].goto(address)
            seen += 1
            try:
                assert_accessible(pages[role])
            except AssertionError as fault:
                faults.append(str(fault))
    assert not faults, "\n".join(faults)
    assert seen > 80 / every


def test_the_check_can_fail(new_page):
    page = new_page()
    page.goto("/")
    page.evaluate("document.body.append(document.createElement('button'))")
    with pytest.raises(AssertionError, match="button-name"):
        assert_accessible(page)
