"""No address names a member: each page is about whoever is signed in."""

from django.urls import path

from allocation.pages.member import (
    appealing,
    applying,
    centres,
    giving_up,
    letters,
    money,
    receipts,
    status,
    stays,
    why,
)

app_name = "portal"
urlpatterns = [
    path("", status.home, name="home"),
    path("<int:year>/", status.season, name="season"),
    path("<int:year>/apply/", applying.apply, name="apply"),
    path("appeals/", appealing.appeals, name="appeals"),
    path("<int:year>/appeal/<slug:fact>/attach/", appealing.attach, name="attach"),
    path("appeals/proof/", appealing.proof, name="proof"),
    path("bank-account/", money.bank_account, name="bank_account"),
    path("<int:year>/accept/", money.accept, name="accept"),
    path("centres/", centres.centres, name="centres"),
    path("centres/<int:pk>/", centres.centre, name="centre"),
    path("centres/photos/<int:pk>/", centres.photo, {"size": "large"}, name="photo"),
    path("centres/photos/<int:pk>/small/", centres.photo, {"size": "small"}, name="small_photo"),
    path("check/", letters.check, name="check"),
    path("<int:year>/withdraw/", applying.withdraw, name="withdraw"),
    path("<int:year>/facts/", applying.facts, name="facts"),
    path("<int:year>/wishes/", stays.wishes, name="wishes"),
    path("<int:year>/book/", stays.book, name="book"),
    path("<int:year>/keep-waiting/", stays.keep_waiting, name="keep_waiting"),
    path("<int:year>/calendar/", stays.calendar, name="calendar"),
    path("<int:year>/receipt/", receipts.receipt, name="receipt"),
    path("<int:year>/my-receipt/", receipts.receipt_page, name="receipt_page"),
    path("<int:year>/why/", why.why, name="why"),
    path("<int:year>/letter/", letters.letter, name="letter"),
    path("<int:year>/give-up/", giving_up.give_up, name="give_up"),
    path("<int:year>/appeal/", appealing.appeal, name="appeal"),
    path("<int:year>/appeal/<slug:fact>/", appealing.appeal, name="appeal_fact"),
]
