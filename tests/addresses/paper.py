A = "/admin/allocation/"
ADDRESSES = {
    "clerk director auditor admin": f"{A}request/blank/?season=2019",
    "clerk director admin": f"""{A}request/add/?season=2019 {A}award/letters/1/?season=2010
        {A}decision/letters/1/?season=2021&outcome__exact=pinned
        {A}call/letters/1/?season=2010 {A}decision/letter/2021/{{member.pk}}/""",
}
