SEASON = "/admin/allocation/season/{closed.pk}"
ADDRESSES = {"director admin": f"{SEASON}/draw/announce/ {SEASON}/draw/value/"}
