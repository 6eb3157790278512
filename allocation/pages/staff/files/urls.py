from django.contrib import admin
from django.urls import path

from allocation.pages.staff.files import (
    corrections_page,
    download_pages,
    duplicate_pages,
    undo_page,
    upload_pages,
)

app_name = "files"
urlpatterns = [
    path(route, admin.site.admin_view(view), name=name)
    for name, route, view in (
        ("import", "import/<slug:kind>/", upload_pages.upload_page),
        ("preview", "upload/<int:pk>/", upload_pages.preview_page),
        ("notes", "upload/<int:pk>/notes/", upload_pages.notes_download),
        ("imported", "imported/<int:pk>/", upload_pages.imported_page),
        ("undo", "undo/", undo_page.undo_page),
        ("twins", "twins/", duplicate_pages.duplicates_page),
        ("merge", "merge/", duplicate_pages.merge_page),
        ("corrections", "corrections/", corrections_page.corrections_page),
        ("template", "template/<slug:kind>/", download_pages.template_download),
        ("export", "export/<slug:kind>/", download_pages.export_page),
    )
]
