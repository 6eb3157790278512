ADDRESSES = {
    "visitor member clerk director auditor accountant admin": "/help/ /help/images/apply.ar.png",
    "clerk director auditor accountant admin": "/admin/help/",
}
