import zoneinfo

# The system's zone data is often older than the `tzdata` package, and Morocco's rules changed in
# 2026. With no search path, `zoneinfo` reads the package.
zoneinfo.reset_tzpath([])
zoneinfo.ZoneInfo.clear_cache()
