"""Stopping another process at a chosen write, so that a fault lands exactly there."""

import contextlib

import psycopg
from django.db import connection

from tests.servers import wait_for

_KEY = 424242


def waiting_for_locks(key=None):
    """How many sessions wait for a lock: any, or the advisory lock with this key."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_locks WHERE NOT granted AND (%s::int IS NULL OR objid = %s)", [key, key]
        )
        return cursor.fetchone()[0]


class Trap:
    def wait(self, count=1):
        wait_for(lambda: self.caught() >= count, what=f"{count} in the trap")

    def caught(self):
        return waiting_for_locks(_KEY)


@contextlib.contextmanager
def trap(model, when="true"):
    """Within the block, whoever inserts such a row stops there, in the middle of its transaction."""
    table = model._meta.db_table
    with contextlib.closing(psycopg.connect(**connection.get_connection_params(), autocommit=True)) as holder:
        holder.execute(f"""
            SELECT pg_advisory_lock({_KEY});
            CREATE FUNCTION trap() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock_shared({_KEY}); RETURN NEW; END';
            CREATE TRIGGER trap BEFORE INSERT ON {table} FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION trap()
        """)
        try:
            yield Trap()
        finally:
            # Either session may have died with the server.
            holder.close()
            connection.close()
            with connection.cursor() as cursor:
                cursor.execute("DROP FUNCTION trap CASCADE")
