from allocation.tasks.downloads import export_file
from members.jobs.asking import ask
from tests import factories as make

ADDRESSES = {  # its owner
    "clerk": "/admin/members/result/{result.pk}/ /admin/members/result/{result.pk}/file/",
}


def build(w, text):
    clerk = w.users["clerk"]
    asked = {"kind": "categories", "year": None, "format": "csv", "only": {}, "actor": clerk}
    w.result = ask(export_file, clerk, asked)
    make.work()
