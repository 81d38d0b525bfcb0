"""PostgreSQL itself refuses to change or remove licences."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("assignment", "0001_initial"), ("auction", "0002_append_only")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON assignment_licence "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()",
            "DROP TRIGGER append_only ON assignment_licence",
        )
    ]
