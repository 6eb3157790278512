from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from allocation.actions.notices import retry_mail
from allocation.mail import probe
from allocation.mail.pauses import pauses
from allocation.models import Notice
from allocation.pages.staff.probe import probe_page
from members.admin.base import ListAdmin, MemberSearch, Route, badge, member_link, written
from members.admin.pages import Link, actor_of, url
from members.models import AccountMail, Outgoing
from members.register.channels import mail_leaves, texts_leave

LOOKS = {"sent": "good", "pending": "warn", "failed": "bad", "filed": "warn"}


@require_POST
def retry(request: HttpRequest) -> HttpResponse:
    retry_mail(actor=actor_of(request))
    messages.success(request, _("The worker will try again now."))
    return redirect(url("allocation_notice_changelist"))


class MailAdmin(ListAdmin):
    change_list_template = "admin/console/mail.html"
    list_display_links = None
    list_filter = ("state", "kind")
    ordering = ("-id",)

    def has_view_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return request.user.has_perm("allocation.view_notice")

    def get_list_display(self, request: HttpRequest) -> Any:
        columns = tuple(super().get_list_display(request))
        return (*columns[:2], "channel", *columns[2:]) if texts_leave() else columns

    def links(self, request: HttpRequest) -> list[Link]:
        again = url("allocation_notice_retry")
        return [
            Link(_("Try again"), again, "allocation.change_notice", post=True),
            Link(_("Send a test message"), url("allocation_notice_test"), probe.PERMISSION),
        ]

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        lists = (
            (Notice, _("About seasons"), "allocation_notice"),
            (AccountMail, _("About accounts"), "members_accountmail"),
        )
        return {
            "heading": _("Mail"),
            "pauses": pauses(),
            "mail_leaves": mail_leaves(),
            "lists": [
                (label, url(f"{name}_changelist"), m.objects.filter(state="pending").count())
                for m, label, name in lists
            ],
        }

    @admin.display(description=_("state"), ordering="state")
    def progress(self, mail: Outgoing) -> str:
        return badge(LOOKS.get(mail.state, ""), mail.get_state_display())

    @admin.display(description=_("cause"), ordering="error")
    def cause(self, mail: Outgoing) -> str | None:
        return written(mail.error) if mail.error else None


@admin.register(Notice)
class NoticeAdmin(MemberSearch, MailAdmin):
    list_display = ("person", "kind", "created_at", "progress", "cause")
    list_select_related = ("member",)

    def routes(self) -> list[Route]:
        return [("retry", "retry/", retry), ("test", "test/", probe_page)]

    @admin.display(description=_("member"), ordering="member__name")
    def person(self, notice: Notice) -> str:
        return member_link(notice.member)


@admin.register(AccountMail)
class AccountMailAdmin(MailAdmin):
    list_display = ("member_number", "kind", "created_at", "progress", "cause")
