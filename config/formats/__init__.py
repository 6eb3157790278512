from django.utils.translation import gettext_noop as _

# Named here so that our catalogue, which comes before Django's, gives them as Morocco says them.
MOROCCAN_MONTHS = (_("May"), _("July"), _("August"), _("September"), _("November"), _("December"))
