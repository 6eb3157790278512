"""Starts an installed demo and asks it for its pages, static files and translations."""

import re
import subprocess
import sys
from urllib.request import Request, urlopen

EXPECTED = (
    ("/", "en", b"2023"),
    ("/me/sign-in/", "fr", b"Mot de passe"),
    ("/admin/login/", "fr", b"fictif"),  # our own catalogue: the demo's banner
    ("/admin/login/", "ar", b'dir="rtl"'),
    ("/static/css/theme.css", "en", b"--brand"),
    ("/static/fonts/noto-sans-arabic-400.woff2", "en", b"wOF2"),
)

with subprocess.Popen(
    [sys.argv[1], "demo", "--port", "0"], stdout=subprocess.PIPE, text=True
) as demo:
    try:
        found = (re.match(r"Serving at (\S+)/ ", line) for line in demo.stdout)
        address = next(filter(None, found))[1]
        for path, language, text in EXPECTED:
            request = Request(address + path, headers={"Accept-Language": language})
            if text not in urlopen(request, timeout=60).read():
                sys.exit(f"{path} in {language} lacks {text!r}")
    finally:
        demo.terminate()
sys.exit(demo.returncode)
