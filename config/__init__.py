import gc
import zoneinfo

from config.moved import keep_old_names

keep_old_names()

# A run or an import holds millions of small objects, none in a cycle. At the default threshold,
# searching them for cycles takes about a sixth of the time. Loading the code gains too.
gc.set_threshold(50_000)

# The system's zone data is often older than the `tzdata` package, and Morocco's rules changed in
# 2026. With no search path, `zoneinfo` reads the package.
zoneinfo.reset_tzpath([])
zoneinfo.ZoneInfo.clear_cache()
