"""Files as centres, form tools, HR and banks write them, and what each must give."""

import json
import re

import pytest
from django.core.management import CommandError

from allocation.actions.money.batches import make_batch
from allocation.models import Payment
from tests import factories as make
from tests.members.spreadsheets.sheets import SAMPLES, shown

pytestmark = pytest.mark.slow
FOLDER = SAMPLES / "centres-and-bank"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def prepare(files, kind):
    base = json.loads((FOLDER / "base" / "season.json").read_text())
    season = make.season(subsidies=base["subsidies"], shares=base["shares"], amount=base["amount"])
    needed = ["members", "requests", "residences"] if kind == "wishes" else ["members", "requests"]
    for name in needed:
        files.load(name, (FOLDER / "base" / f"{name}.csv").read_bytes())
    if kind == "transfers":
        make.published(season)
        make_batch(season=season, actor=None)


def with_our_references(content):
    """The samples were made on a new database, where the first payment's id is 1."""
    ids = list(Payment.objects.order_by("pk").values_list("pk", flat=True))
    return re.sub(rb"SUB-1-(\d)", lambda found: b"SUB-1-%d" % ids[int(found[1]) - 1], content)


def holds(text, words):
    return all(re.search(rf"(?<!\w){re.escape(str(word))}(?!\w)", text) for word in words)


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(files, name):
    expected, kind = EXPECTED[name], EXPECTED[name]["kind"]
    outcomes = expected.get("any_of", [expected])
    prepare(files, kind)
    before = files.rows(kind)
    try:
        files.load(kind, with_our_references((FOLDER / name).read_bytes()))
    except CommandError as refusal:
        assert any(holds(str(refusal), each["refused"]) for each in outcomes if "refused" in each)
        assert files.rows(kind) == before
        return
    told, rows = files.told, files.rows(kind)

    def is_met(outcome):
        wanted = outcome.get("rows")
        if wanted and kind == "members":
            return shown(rows[: len(wanted)], wanted) == wanted
        same_rows = not wanted or in_any_order(shown(rows, wanted)) == in_any_order(wanted)
        return "refused" not in outcome and same_rows and holds(told, outcome.get("warned", ()))

    assert any(map(is_met, outcomes)), (told, rows)


def in_any_order(rows):
    return sorted(json.dumps(row, sort_keys=True) for row in rows)


@pytest.fixture
def centres(files):
    prepare(files, "wishes")
    return files


WEEK = "Centre;Type;Lits;Arrivée;Nuits;Unités;{}\nAzrou;Studio;4;17/07/2021;7;5;{}\n"


def azrou(files, column):
    return [row.get(column) for row in files.rows("residences") if row["centre"] == "Azrou"]


@pytest.mark.parametrize(
    "title", ["Prix / nuit", "Prix par nuit", "Tarif (la nuitée)", "ثمن الليلة"]
)
def test_a_nightly_rate_is_multiplied_by_the_nights(centres, title):
    centres.load("residences", WEEK.format(title, "200"))
    assert "price of one night" in centres.told and azrou(centres, "price") == ["1400.00"]


def test_a_price_for_each_person_is_refused(centres):
    refusal = centres.refusal("residences", WEEK.format("Prix (par personne)", "200"))
    assert "full price of one unit" in refusal


def test_a_price_under_an_unknown_title_is_asked_about_once(centres):
    content = WEEK.format("Frais de participation", "900")
    assert "Frais de participation (G): This column" in centres.refusal("residences", content)
    centres.load("residences", content, "--column", "G=price")
    centres.load("residences", content.replace("900", "950"))
    assert azrou(centres, "price") == ["950.00"]


def test_a_column_that_staff_said_to_ignore_is_not_asked_about_again(centres):
    content = WEEK.format("Prix 2020", "900")
    centres.refusal("residences", content)
    assert "[--ignore prix2020]" in centres.told
    centres.load("residences", content, "--ignore", "Prix 2020")
    assert "Unchanged: 1" in centres.load("residences", content)
    assert azrou(centres, "price") == [None]


def test_a_missing_column_can_have_one_value_for_every_row(centres):
    content = "Type;Lits;Arrivée;Unités\nStudio;4;17/07/2021;5\n"
    assert "(centre) is missing" in centres.refusal("residences", content)
    centres.load("residences", content, "--value", "centre=Azrou", "--value", "nights=6")
    assert azrou(centres, "nights") == [6]
    assert "--value" in centres.refusal("residences", content, "--value", "colour=red")


@pytest.mark.parametrize(
    ("period", "nights"),
    [
        ("du 28 juillet au 4 août", 7),
        ("du samedi 3 au vendredi 9 juillet 2021", 6),
        ("2021-07-03 - 2021-07-13", 10),
        ("03/07-10/07", 7),
        ("من 3 إلى 10 يوليوز", 7),
    ],
)
def test_a_period_gives_the_nights(centres, period, nights):
    centres.load("residences", f"Centre;Type;Lits;Période;Unités\nAzrou;Studio;4;{period};5\n")
    assert azrou(centres, "nights") == [nights]


def test_a_period_that_ends_before_it_begins_is_refused(centres):
    content = "Centre;Type;Lits;Période;Unités\nAzrou;Studio;4;du 28 au 4 août;5\n"
    assert "Row 2, Période (D)" in centres.refusal("residences", content)


def test_a_period_of_several_weeks_is_not_read_as_its_first(centres):
    content = "Matricule;Choix;Centre;Type;Semaines\n041079;1;Agadir;Studio;du 03/07 au 24/07\n"
    assert "is 21 nights, but this week has 7" in centres.refusal("wishes", content)


def test_weeks_can_be_ticked_across_the_top(centres):
    titles = "Matricule;Choix;Centre;Type;03/07;10/07;17/07"
    centres.load("wishes", f"{titles}\n041079;1;Agadir;Studio;x;non;oui\n")
    assert centres.column("wishes", "arrivals") == ["2021-07-03 2021-07-17"]


def test_a_fault_in_a_wide_sheet_names_its_own_column(centres):
    first, second = "Agadir - Studio - 03/07/2021", "Ifrane - Chalet - 18/07/2021"
    refusal = centres.refusal("wishes", f"Matricule;Choix 1;Choix 2\n041079;{first};{second}\n")
    assert "Row 2, Choix 2 (C), “18/07/2021”" in refusal and "Choix 1" not in refusal


def test_the_form_sent_last_counts_wherever_its_row_is(centres):
    rows = [
        "Horodateur;Matricule;Choix 1;Choix 2",
        "20/05/2021 18:40;041079;Ifrane - Studio - 24/07/2021;",
        "12/05/2021 10:04;041079;Agadir - Studio - 03/07/2021;Agadir - Chalet - 03/07/2021",
    ]
    centres.load("wishes", "\n".join(rows))
    assert "Row 3" in centres.told and centres.column("wishes", "centre") == ["Ifrane"]


@pytest.fixture
def bank(files):
    prepare(files, "transfers")
    return files


@pytest.mark.parametrize(
    ("name", "statuses"),
    [
        ("amount-differs.csv", ["paid", "sent", "sent", "sent"]),
        ("other-account.csv", ["paid", "sent", "sent", "sent"]),
        ("last-years-answer.csv", ["sent"] * 4),
    ],
)
def test_a_row_that_contradicts_its_transfer_is_left_out_alone(bank, name, statuses):
    bank.load("transfers", (FOLDER / name).read_bytes())
    assert bank.column("transfers", "status") == statuses


@pytest.mark.parametrize("name", ["rejects-only.csv", "status-with-reason.csv"])
def test_the_cause_of_a_return_is_kept(bank, name):
    bank.load("transfers", (FOLDER / name).read_bytes())
    assert bank.column("transfers", "note")[1].lower() == "compte clôturé"


def test_a_qualified_payment_is_not_read_as_paid(bank):
    assert "Row 2" in bank.refusal("transfers", "Matricule;Statut\n041001;Exécuté - en partie\n")


def test_a_reference_must_agree_with_the_member(bank):
    content = b"Matricule;Reference;Statut\n041014;SUB-1-1;paid\n"
    bank.load("transfers", with_our_references(content))
    assert "went to member 041001" in bank.told
    assert bank.column("transfers", "status") == ["sent"] * 4


def test_an_unknown_account_is_refused_and_never_shown_whole(bank):
    refusal = bank.refusal("transfers", "RIB;Statut\n007780000000000000000160;paid\n")
    assert "“••••0160”: No transfer" in refusal


def test_a_total_whose_label_follows_its_sum_is_left_out(files):
    prepare(files, "transfers")
    answer = "Statut;Montant;Matricule\nExécuté;3 000,00;041001\n;3 000,00;Total\n"
    files.load("transfers", answer)
    assert "this row is a total" in files.told
    assert [row["status"] for row in files.rows("transfers")] == ["paid", "sent", "sent", "sent"]
    assert "Row 2" in files.refusal("transfers", "Matricule;Motif;Statut\n041014;Total;\n")
