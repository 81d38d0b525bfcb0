from functools import lru_cache

from django.db import models

from auction.award import Award
from auction.award_file import parse_award
from auction.models.base import Keyed
from auction.rules.timetable import Timetable

_parsed = lru_cache(maxsize=32)(parse_award)


class Stage(models.TextChoices):
    REGISTRATION = "registration", "Registration"
    CLOCK = "clock", "Clock rounds"
    SUPPLEMENTARY = "supplementary", "Supplementary round"
    PRINCIPAL = "principal", "Winners and base prices"
    ASSIGNMENT = "assignment", "Assignment round"
    LICENSING = "licensing", "Final outcome"
    COMPLETE = "complete", "Complete"


class Auction(Keyed):
    name = models.TextField()
    award_text = models.TextField()
    mock = models.BooleanField(default=False)
    stage = models.CharField(max_length=20, choices=Stage, default=Stage.REGISTRATION)
    timetable_data = models.JSONField(null=True)
    public_key = models.CharField(max_length=64)
    seed_hash = models.CharField(max_length=64)
    revealed_seed = models.TextField(null=True, help_text="Set when the licences are approved.")
    sealed_secrets = models.TextField(help_text="The signing key and the seed, encrypted with the master key.")
    created_at = models.DateTimeField()
    published_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def award(self) -> Award:
        return _parsed(self.award_text)

    @property
    def timetable(self) -> Timetable | None:
        return Timetable.from_json(self.timetable_data) if self.timetable_data else None
