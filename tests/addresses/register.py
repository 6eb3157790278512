F = "/admin/files/"
ADDRESSES = {
    "clerk director admin": f"{F}undo/ {F}twins/ {F}merge/?one={{member.pk}}&other={{last.pk}}",
    "clerk director auditor admin": f"{F}corrections/",
}
