from allocation.engine.data import Entry, Rules


def ineligibility(entry: Entry, rules: Rules) -> str | None:
    """The first reason that keeps a request out, or None when it competes."""
    if entry.withdrawn:
        return "withdrawn"
    if entry.service != rules.service:
        return entry.service
    if not entry.active:
        return "inactive"
    if not rules.opens <= entry.submitted_at < rules.closes:
        return "outside_window"
    if entry.benefited_this_year:
        return "already_benefited"
    if entry.excluded:
        return "excluded"
    return None
