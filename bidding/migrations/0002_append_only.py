"""PostgreSQL itself refuses to change or remove confirmed bids."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("bidding", "0001_initial"), ("auction", "0002_append_only")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON bidding_bid "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
            "DROP TRIGGER append_only ON bidding_bid",
        )
    ]
