ADDRESSES = {"director auditor admin": "/admin/check-records/"}
