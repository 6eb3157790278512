ADDRESSES = {"clerk director auditor admin": "/admin/allocation/season/report/"}
