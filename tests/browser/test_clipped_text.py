"""The console's lists on a laptop's screen."""

from contextlib import suppress

import pytest
from django.contrib import admin
from django.urls import NoReverseMatch, reverse
from playwright.sync_api import expect

from allocation.admin.seasonal import SeasonListAdmin
from tests import factories as make
from tests import world as site

pytestmark = pytest.mark.browser
LAPTOP = 1366
WORDS = "Fatima Zahra El Idrissi Bennani"
# The texts that lie outside a box that hides them or their own cell, or under something else.
FIND_FAULTS = """() => {
  const faults = [];
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode, parent = text.parentElement, words = text.data.trim();
    if (!words || !parent.checkVisibility() || parent.closest("svg, select, textarea")) continue;
    if (parent.getBoundingClientRect().width <= 1) continue;  // It is for screen readers.
    const range = document.createRange();
    range.selectNodeContents(text);
    const box = range.getBoundingClientRect();
    for (let around = parent; around; around = around.parentElement) {
      const hides = getComputedStyle(around).overflowX !== "visible";
      if (!hides && !around.matches("td, th, html")) continue;
      const edge = around.getBoundingClientRect();
      if (box.left < edge.left - 1 || box.right > edge.right + 1) faults.push(`cut: ${words}`);
    }
    const cell = parent.closest("td, th");
    for (const other of cell ? cell.parentElement.children : []) {
      const edge = other.getBoundingClientRect();
      const covers = box.left < edge.right - 1 && box.right > edge.left + 1;
      if (other !== cell && covers) faults.push(`covered: ${words}`);
    }
  }
  return [...new Set(faults)];
}"""


def lists_of(world, client):
    """The first page of each of the console's lists, in each season that has rows in it."""
    years = [world.past.year, world.stay.season.year]
    for model in admin.site._registry:
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist"
        with suppress(NoReverseMatch):
            seasonal = isinstance(admin.site.get_model_admin(model), SeasonListAdmin)
            for query in [f"?season={year}" for year in years] if seasonal else [""]:
                if "result_list" in client.get(reverse(name) + query).text:
                    yield reverse(name) + query


def test_no_list_has_clipped_or_overlapping_text(new_page, visit):
    world = site.build(WORDS)
    make.edit(world.member, active=False)  # Their award goes on hold, and its row says why.
    addresses, faults = list(lists_of(world, visit(world.users["admin"]))), {}
    for language in ("fr", "ar"):
        page = new_page(world.users["admin"], language, LAPTOP)
        for address in addresses:
            page.goto(address)
            if found := page.evaluate(FIND_FAULTS):
                faults[language, address] = found[:3]
    assert faults == {}
    assert len(addresses) > 15

    page.goto("/admin/members/trailentry/")
    page.mouse.wheel(0, 2000)
    expect(page.locator("#menu a").first).to_be_in_viewport()
    page.evaluate("document.querySelector('#result_list').style.width = '3000px'")
    assert page.evaluate(FIND_FAULTS), "The sweep must be able to fail."

    page.goto(f"/admin/allocation/season/{world.closed.pk}/edit/")
    expect(page.locator(".share-sum output")).to_have_text("100 %")
