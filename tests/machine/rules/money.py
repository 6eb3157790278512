from django.db.models import Count, Sum

from allocation.models import Award, Batch
from tests.machine.site import holds


@holds
def a_batch_takes_only_those_who_can_be_paid_and_never_changes(site):
    seen = vars(site).setdefault("batches", {})
    for batch in Batch.objects.annotate(rows=Count("payments"), sum=Sum("payments__amount")):
        assert (batch.count, batch.total) == (batch.rows, batch.sum)
        rows = list(batch.payments.order_by("pk").values_list("rib", "amount"))
        for payment in batch.payments.all() if batch.pk not in seen else ():
            member = payment.member
            award = Award.objects.get(season=batch.season, member=member, status="held")
            assert award.accepted_at and (member.active or award.despite_inactive)
            assert payment.rib == member.rib != ""
            assert not member.rib_changed_at or member.rib_changed_at < award.run.published_at
        assert seen.setdefault(batch.pk, rows) == rows
