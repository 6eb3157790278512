"""Where the code and the data are."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

from config.variables import StrictEnv
from config.variables import not_understood as not_understood

env = StrictEnv()
PACKAGE_DIR = Path(__file__).resolve().parent
IN_CHECKOUT = (PACKAGE_DIR.parent / "manage.py").exists()
# A wheel carries `templates/` and `static/` inside this package.
ASSETS_DIR = PACKAGE_DIR.parent if IN_CHECKOUT else PACKAGE_DIR


def data_dir() -> Path:
    if given := os.environ.get("DATA_DIR"):
        return Path(given).expanduser().resolve()
    if IN_CHECKOUT:
        return PACKAGE_DIR.parent / "data"
    return platformdirs.user_data_path("summer-subsidies", appauthor=False)


def stored_secret(folder: Path) -> str:
    """A key generated once. Linking a finished file keeps two first starts from disagreeing."""
    path = folder / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text()
