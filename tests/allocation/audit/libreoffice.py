"""Having LibreOffice work out a workbook's formulas."""

import shutil
import subprocess

import openpyxl
import pytest

needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice is not installed"
)


def recalculated(folder, *names):
    """The folder's workbooks by name, with a value in place of each formula."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*convert, *names], cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: openpyxl.load_workbook(folder / "out" / name, data_only=True) for name in names}
