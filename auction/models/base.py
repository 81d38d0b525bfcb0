import uuid

from django.db import models


class Keyed(models.Model):
    """Random keys, since a sequence would tell one bidder how busy the others are."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    class Meta:
        abstract = True
