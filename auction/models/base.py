import uuid

from django.db import models


class Keyed(models.Model):
    """Random keys, since a sequence would tell one bidder how busy the others are."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    class Meta:
        abstract = True


def append_only(table: str) -> tuple[str, str]:
    """The SQL, forwards and backwards, that makes PostgreSQL refuse to change or remove a table's rows."""
    return (
        f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
        f"DROP TRIGGER append_only ON {table}",
    )
