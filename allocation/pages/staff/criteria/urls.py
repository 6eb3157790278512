from django.contrib import admin
from django.urls import path

from allocation.pages.staff.criteria import editor, parts

app_name = "criteria"
_staff = admin.site.admin_view
urlpatterns = [
    path("<int:year>/", _staff(editor.editor_page), name="editor"),
    path("<int:year>/change/", _staff(editor.change), name="change"),
    path("<int:year>/adopt/", _staff(editor.adopt_page), name="adopt"),
    path("<int:year>/built-in/", _staff(editor.adopt_page), {"built_in": True}, name="built_in"),
    path("<int:year>/term/", _staff(parts.new_term_page), name="new_term"),
    path("<int:year>/term/<int:index>/", _staff(parts.term_page), name="term"),
    path("<int:year>/condition/", _staff(parts.condition_page), name="new_condition"),
    path("<int:year>/condition/<int:index>/", _staff(parts.condition_page), name="condition"),
]
