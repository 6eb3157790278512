from allocation.actions.stays.guides import describe
from allocation.actions.stays.wishes import remove_wish, save_wish
from allocation.files.stays.wish_lists import Choice
from allocation.models import Residence, Wish
from allocation.results.stays.wishes import wish_key
from tests.machine.site import one_of, step


@step()
def describe_a_centre(site, random):
    residence = one_of(random, Residence.objects.all())
    details = {"description_fr": f"Text {random.randrange(3)}"}
    type_ = random.choice((None, residence.type))
    describe(centre=residence.centre, type=type_, details=details, actor=None)


@step()
def remove_a_wish_and_put_it_back(site, random):
    wish = one_of(random, Wish.objects.all())
    request, choice = wish.request, Choice(wish.residence_id, frozenset(wish.dates))
    remove_wish(request=request, key=wish_key(*choice), actor=None)
    save_wish(request=request, choice=choice, position=random.randrange(3), actor=None)
