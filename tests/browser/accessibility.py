from axe_playwright_python.base import AxeResults
from axe_playwright_python.sync_playwright import Axe

TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
OPTIONS = {"runOnly": {"type": "tag", "values": TAGS}, "resultTypes": ["violations"]}
RUN = "options => axe.run(options).then(({violations}) => ({violations}))"


def assert_accessible(page):
    """No WCAG 2.2 AA violation that axe can find, and no sideways scroll of the whole page."""
    # Not `Axe.run`, which sends the script a slower way and brings back all that passed too.
    devtools = page.context.new_cdp_session(page)
    devtools.send("Runtime.evaluate", {"expression": f"{Axe().axe_script};0"})
    devtools.detach()
    found = AxeResults(page.evaluate(RUN, OPTIONS))
    assert found.violations_count == 0, f"{page.url}\n{found.generate_report()}"
    root = "document.documentElement"
    assert page.evaluate(f"{root}.scrollWidth <= {root}.clientWidth"), page.url
