import json
import sys

import pytest

from deploy.environment import ROOT
from tests.deploy.commands import refused, succeeds


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"BANDCLOCK_PRODUCTION": "maybe"}, "BANDCLOCK_PRODUCTION must be 1 or 0"),
        ({"BANDCLOCK_PRODUCTION": "1"}, "BANDCLOCK_BASE_URL must be an address that starts with https://"),
        ({"BANDCLOCK_BASE_URL": "https://example.org/auction"}, "BANDCLOCK_BASE_URL must be a host with no path"),
        ({"BANDCLOCK_SOLVER_THREADS": "0"}, "BANDCLOCK_SOLVER_THREADS must be a whole number of at least 1"),
        ({"BANDCLOCK_SECRET_KEY": "hidden"}, "BANDCLOCK_SECRET_KEY must hold at least 50 characters"),
        ({"DATABASE_URL": "mysql://me:hidden@localhost/x"}, "DATABASE_URL must look like postgresql://"),
        ({"REDIS_URL": "redis://:hidden@localhost:port"}, "REDIS_URL must be an address"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(tmp_path, variables, message):
    said = refused("diffsettings", BANDCLOCK_DATA_DIR=tmp_path, **variables)
    assert message in said
    assert "hidden" not in said


def test_addresses_become_settings(tmp_path):
    script = "import deploy.settings as s, json; print(json.dumps(vars(s), default=str))"
    printed = succeeds(
        script,
        program=(sys.executable, "-c"),
        cwd=ROOT,
        BANDCLOCK_DATA_DIR=tmp_path,
        BANDCLOCK_PRODUCTION=1,
        BANDCLOCK_BASE_URL="https://auction.example.org/",
        BANDCLOCK_MAIL_URL="smtp+tls://me%40example.org:p%2Fq@mail.example.org",
        DATABASE_URL="postgres://me:p%40q@db.example.org:6000/awards?sslmode=verify-full",
    )
    settings = json.loads(printed)
    database = settings["DATABASES"]["default"]
    assert (database["PASSWORD"], database["PORT"], database["NAME"]) == ("p@q", "6000", "awards")
    assert database["OPTIONS"]["sslmode"] == "verify-full"
    assert [settings[f"EMAIL_{key}"] for key in ("HOST_PASSWORD", "PORT", "USE_TLS")] == ["p/q", 587, True]
    assert settings["ALLOWED_HOSTS"] == ["auction.example.org"]


def test_commands_that_need_no_server_load_no_django():
    script = "import sys; from deploy.main import main; main(['--help']); print(*sys.modules)"
    loaded = succeeds(script, program=(sys.executable, "-c"), cwd=ROOT).splitlines()[-1].split()
    assert "deploy.commands.serve" in loaded
    assert not {"django", "celery", "psycopg", "numpy"} & set(loaded)


@pytest.mark.django_db
def test_every_model_has_its_migration():
    from django.core.management import call_command

    call_command("makemigrations", check=True, dry_run=True)
