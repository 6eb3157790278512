from tests.members.spreadsheets.conftest import files

__all__ = ["files"]
