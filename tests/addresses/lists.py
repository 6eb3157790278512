A = "/admin/allocation/"
ADDRESSES = {
    "clerk director auditor admin": f"{A}place/?season=2021 {A}place/?season=2021&service=resort",
    "clerk director admin": f"""{A}request/bulk/exclude/?season=2022
        {A}payment/bulk/paid/?season=2021 /admin/members/member/bulk/activate/""",
}
