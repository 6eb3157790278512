from typing import Any

from django.contrib import admin, messages
from django.contrib.auth.decorators import permission_required
from django.db.models import Count, Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from members.actions.register import add_foundation_categories
from members.admin.base import Route, isolated, row_links
from members.admin.forms import RecordForm
from members.admin.pages import Link, actor_of, allowed
from members.admin.records import RecordAdmin
from members.models import Category
from members.models.register import local_name_in_query


class CategoryForm(RecordForm):
    class Meta:
        model = Category
        fields = ("code", "position", "name", "name_fr", "name_ar")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].help_text = _("Shown in English, and in a language left empty.")
        for name in ("name_fr", "name_ar"):
            self.fields[name].widget.attrs["dir"] = "auto"
            if self.instance.pk:
                shown = getattr(self.instance, name) or self.instance.name
                message = _("Readers of this language now see “%(name)s”.")
                self.fields[name].help_text = message % {"name": f"\u2068{shown}\u2069"}


@require_POST
@permission_required("members.add_category", raise_exception=True)
def use_foundation(request: HttpRequest) -> HttpResponse:
    add_foundation_categories(actor=actor_of(request))
    messages.success(request, _("The foundation’s four categories are ready."))
    return redirect("admin:index")


@admin.register(Category)
class CategoryAdmin(RecordAdmin):
    record_form, file_kind, add_title = CategoryForm, "categories", _("Add a category")
    list_display_links = None
    ordering = ("position", "id")

    def routes(self) -> list[Route]:
        return [*super().routes(), ("foundation", "foundation/", use_foundation)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Category]:
        heads = Count("members", filter=Q(members__active=True))
        return super().get_queryset(request).annotate(heads=heads, local_name=local_name_in_query())

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(category: Category) -> str:
            link = Link(_("Edit"), self.address("edit", category.pk), self.permission("change"))
            return row_links(allowed(request, link))

        return ["code", "label", "position", "headcount", row_actions]

    def saved_message(self, item: Category) -> str:
        names = {"en": item.name, "fr": item.name_fr or item.name, "ar": item.name_ar or item.name}
        message = _("Saved. In English: %(en)s. In French: %(fr)s. In Arabic: %(ar)s.")
        return message % {code: f"\u2068{name}\u2069" for code, name in names.items()}

    def initial(self, request: HttpRequest) -> dict[str, Any]:
        return {"position": 1 + (Category.objects.aggregate(last=Max("position"))["last"] or 0)}

    @admin.display(description=_("name"), ordering="local_name")
    def label(self, category: Category) -> str:
        return isolated(category.label)

    @admin.display(description=_("active members"), ordering="heads")
    def headcount(self, category: Any) -> int:
        return int(category.heads)
