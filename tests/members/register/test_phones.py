import pytest
from django.core.exceptions import ValidationError

from members.models import Member
from members.register.phones import normal_phone, takes_texts
from tests import factories as make
from tests.pages import form_of, text


@pytest.mark.parametrize(
    "typed",
    [
        *("0612345678", "06 12 34 56 78", "06.12.34.56.78", "0612-345678", "612345678"),
        *("+212612345678", "00212 612 345 678", "212612345678", "+212 (0)6 12 34 56 78"),
        *("٠٦١٢٣٤٥٦٧٨", "۰۶۱۲۳۴۵۶۷۸", "\u202a+212\xa0612345678\u202c"),
    ],
)
def test_every_spelling_gives_one_number(typed):
    assert normal_phone(typed) == "+212612345678"


def test_other_countries_landlines_and_none():
    typed = ("+33 6 12 34 56 78", "0537 21 37 37", " ")
    found = [normal_phone(each) for each in typed]
    assert found == ["+33612345678", "+212537213737", ""]
    assert [takes_texts(each) for each in found] == [True, False, False]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *((each, "not a phone") for each in ("061234567", "06123456789", "06 CALL HOME", "+")),
        ("0612345678 / 0661234567", "not a phone"),
        ("2.12612E+11", "Excel has rounded"),
    ],
)
def test_a_refusal_names_the_cause(typed, cause):
    with pytest.raises(ValidationError, match=cause):
        normal_phone(typed)


def test_staff_type_a_phone(clerk, visit):
    client, page = visit(clerk), f"/admin/members/member/{make.member('1').pk}/"
    form = form_of(client.get(f"{page}edit/"))
    assert "not a phone" in text(client.post(f"{page}edit/", form | {"phone": "06 12"}))
    client.post(f"{page}edit/", form | {"phone": "٠٦١٢٣٤٥٦٧٨"})
    assert Member.objects.get().phone == "+212612345678"
    assert "06 12 34 56 78" in text(client.get(page))


def test_every_ten_digit_06_or_07_number_is_a_mobile():
    for start in range(600, 800):
        phone = normal_phone(f"0{start}123456")
        assert phone == f"+212{start}123456"
        assert takes_texts(phone)
