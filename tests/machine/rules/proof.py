from allocation.audit.seals.differences import differences
from allocation.models import Run, Season
from tests.allocation.audit.proof import faults_of
from tests.machine.site import at_the_end


@at_the_end
def an_honest_history_passes_the_verifier_and_its_seals(site):
    for run in Run.objects.exclude(published_at=None):
        assert faults_of(run) == [], run
    for season in Season.objects.all():
        assert list(differences(season)) == []
