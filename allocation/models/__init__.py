from allocation.models.appeal import Appeal
from allocation.models.award import Award, PassedOver, Place
from allocation.models.decision import Decision, Outcome, Reason
from allocation.models.explained import Explained
from allocation.models.notice import MailOutage, Notice
from allocation.models.request import Pin, Request, Wish
from allocation.models.run import Run
from allocation.models.season import CategoryShare, Phase, Scoring, Season, Surplus
from allocation.models.stay import Centre, Residence, UnitType, Week

__all__ = [
    "Appeal",
    "Award",
    "CategoryShare",
    "Centre",
    "Decision",
    "Explained",
    "MailOutage",
    "Notice",
    "Outcome",
    "PassedOver",
    "Phase",
    "Pin",
    "Place",
    "Reason",
    "Request",
    "Residence",
    "Run",
    "Scoring",
    "Season",
    "Surplus",
    "UnitType",
    "Week",
    "Wish",
]
