from allocation.models.appeal import Appeal
from allocation.models.award import Award, PassedOver, Place
from allocation.models.decision import Decision, Outcome, Reason
from allocation.models.explained import Explained
from allocation.models.notice import MailOutage, Notice
from allocation.models.request import Pin, Request
from allocation.models.run import Run
from allocation.models.season import CategoryShare, Phase, Scoring, Season, Surplus

__all__ = [
    "Appeal",
    "Award",
    "CategoryShare",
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
    "Run",
    "Scoring",
    "Season",
    "Surplus",
]
