import stat
import zipfile

import pytest
from django.db import connection

from deploy.keys import VARIABLES
from tests.deploy.commands import refused, succeeds
from tests.faults.story import Story

pytestmark = pytest.mark.django_db(transaction=True)


def test_an_auction_is_finished_from_a_backup_taken_mid_round(stack, killed, server_environment, tmp_path):
    story, backup = Story(stack.url), tmp_path / "mid-round.zip"
    story.bid(1)
    story.bid(2, "X")
    succeeds("backup", backup, **server_environment)
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    assert "exists already" in refused("backup", backup, **server_environment)

    new_machine = {"DATABASE_URL": server_environment["DATABASE_URL"], "BANDCLOCK_DATA_DIR": tmp_path / "data"}
    assert "not empty" in refused("restore", backup, **new_machine)
    assert "There is no" in refused("backup", tmp_path / "keyless.zip", **new_machine)
    with killed("web", "worker", "scheduler"):
        with connection.cursor() as cursor:
            cursor.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        succeeds("restore", backup, **new_machine)
    for name, variable in VARIABLES.items():
        assert (tmp_path / f"data/{name}.key").read_text().strip() == server_environment[variable]

    story.bid(2, "YZ")
    story.supplementary_round()
    story.assignment_round()
    story.assert_ends_well()
    with pytest.raises(Exception, match="append-only"):
        story.table.auction.log.update(kind="")


def test_a_file_that_is_no_backup_is_refused_before_anything_starts(tmp_path):
    (tmp_path / "text").write_text("hello")
    with zipfile.ZipFile(tmp_path / "newer", "w") as archive:
        archive.writestr("manifest.json", '{"format": "bandclock-backup/9"}')
    for name, cause in [("text", "not a Bandclock backup"), ("newer", "bandclock-backup/9"), ("absent", "No such")]:
        assert cause in refused("restore", tmp_path / name, BANDCLOCK_DATA_DIR=tmp_path / "data")
    assert not (tmp_path / "data").exists()
