from tests.members.spreadsheets.conftest import files, records_agree, season

__all__ = ["files", "records_agree", "season"]
