"""The letters to send: news that needs no call, for members whom no e-mail or text reaches."""

import re
from dataclasses import replace
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from allocation.actions.calls import record_letters
from allocation.admin.letters import ListWithLetters, as_script
from allocation.admin.seasonal import season_in
from allocation.models import Story
from allocation.pages.letters import news_sheets
from allocation.results.calls import letters_to_send
from allocation.tasks.letters import Sending, decision_letters
from allocation.wording.news import what_to_write
from members.admin.base import MemberSearch, Route, member_link, short_time
from members.admin.pages import Link, actor_of, url
from members.admin.results import answer
from members.models import Member
from members.register.offices import HANDING_OUT_ORDER

_BATCH = 200  # members on one page of letters


@admin.register(Story)
class StoryAdmin(MemberSearch, ListWithLetters):
    list_display = ("person", "waiting_since", "script")
    list_per_page = 20  # Each row reads its member's standing.
    list_select_related = ("member", "season")
    ordering = ("member__member_number",)

    def routes(self) -> list[Route]:
        batch = ("batch_letters", "letters/<int:part>/<int:last>/", self._batch_page)
        return [self.letters_route(), batch]

    def links(self, request: HttpRequest) -> list[Link]:
        first = self.letters_url(request, 0)
        return [replace(self.letters_link(request), url=first, look="")]

    def has_view_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return request.user.has_perm("allocation.view_award")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Story]:
        return letters_to_send(season_in(request))

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        intro = _(
            "These members have news that needs no call, and no e-mail or text has reached them. "
            "Each stays here until their letter is recorded as sent."
        )
        return super().list_context(request) | {"intro": intro}

    def letters_page(self, request: HttpRequest, part: int) -> HttpResponse:
        """A batch begins after the member whose id is `part`, or at the start if that is 0.

        Numbered pages would skip letters, since the list shrinks as batches are sent. This leads
        to an address that names the batch's last member too. Otherwise, going back after recording
        a batch would show the next one in its place, to be recorded without being printed.
        """
        left = self._left_after(request, part)
        if request.method == "POST":
            return self._record(request)
        members = list(left.values_list("member", flat=True)[:_BATCH])
        if not members:
            messages.info(request, _("There are no more letters to print."))
            return redirect(self.list_url(request, "changelist"))
        return redirect(self.list_url(request, "batch_letters", part, members[-1]))

    def _left_after(self, request: HttpRequest, member_id: int) -> QuerySet[Story]:
        rows = self.rows_to_print(request).order_by("member__office", "member__member_number")
        return rows.filter(_after(member_id))

    def _batch_page(self, request: HttpRequest, part: int, last: int) -> HttpResponseBase:
        if "files" in request.POST:
            return self._in_files(request)
        left = self._left_after(request, part)
        if request.method == "POST":
            return self._record(request)
        batch = list(left.exclude(_after(last))[:_BATCH])
        if not batch:
            messages.info(request, _("Those letters are no longer waiting to be sent."))
            return redirect(self.list_url(request, "changelist"))
        sheets = []
        for story in batch:
            sheets += news_sheets(story.season, story.member, request)
        following = left.count() - len(batch)
        context = {
            "sheets": sheets,
            "back": self.list_url(request, "changelist"),
            "printed": " ".join(str(story.pk) for story in batch),
            "members": len(batch),
            "following": following,
            "in_files": following > 0,
            "onward": self.letters_url(request, batch[-1].member_id),
        }
        return render(request, "paper/letters_to_send.html", context)

    def _in_files(self, request: HttpRequest) -> HttpResponseBase:
        """The whole list as it is filtered, whichever batch was on the page."""
        members = dict(self._left_after(request, 0).values_list("pk", "member"))
        season = season_in(request)
        # This address goes into the job's record, and so into backups. It holds no search.
        record_at = url("allocation_story_letters", 0, season=season.key)
        return answer(
            request,
            decision_letters,
            self.letters_url(request, 0),
            season=season,
            ids=list(members.values()),
            write=news_sheets,
            sending=Sending(record_at, " ".join(map(str, members))),
        )

    def _record(self, request: HttpRequest) -> HttpResponse:
        """Later news has a new id, so the ids that the page held name only what it printed."""
        printed = set(map(int, re.findall("[0-9]{1,15}", request.POST.get("printed", ""))))
        count = record_letters(stories=printed, actor=actor_of(request))
        if count:
            messages.success(request, _("Letters recorded as sent: %(count)s.") % {"count": count})
        if skipped := len(printed) - count:
            text = _(
                "Letters left out: %(count)s. Their news has changed or has been told already, "
                "or the letter is your own. Whatever is still to send stays on the list."
            )
            messages.warning(request, text % {"count": skipped})
        return redirect(self.list_url(request, "changelist"))

    @admin.display(description=_("member"), ordering="member__name")
    def person(self, story: Story) -> str:
        return member_link(story.member)

    @admin.display(description=_("time"), ordering="since")
    def waiting_since(self, story: Story) -> str:
        return short_time(story.since)

    @admin.display(description=_("what the letter says"))
    def script(self, story: Story) -> str:
        return as_script(what_to_write(story))


def _after(member_id: int) -> Q:
    """The stories that come after this member's, by office and then number. For nobody, all."""
    places = Member.everyone.filter(pk=member_id).values_list(*HANDING_OUT_ORDER)
    office, number = places.first() or ("", "")
    in_the_office = Q(member__office=office, member__member_number__gt=number)
    return in_the_office | Q(member__office__gt=office)
