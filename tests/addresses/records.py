ADDRESSES = {
    "director auditor admin": "/admin/check-records/",
    "admin": "/admin/retention/ /admin/retention/erase/",
    "member": "/me/account/data/",
}
