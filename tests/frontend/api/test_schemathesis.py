"""Requests generated from our own schema, sent to the test's own web server. BANDCLOCK_THOROUGH=1 sends far more."""

import os
import subprocess
import sys

import pytest

from assignment.queries import options_of
from assignment.services.bids import place_assignment_bids
from auction.models import Reading
from frontend.api.urls import _RESOURCES
from tests.auctions import Table, two_categories
from tests.frontend.api.clients import Api

_SETTINGS = """
[parameters]
"path.auction_id" = "{auction}"
[checks.positive_data_acceptance]
expected-statuses = ["200", "404", "429"]
[checks.negative_data_rejection]
expected-statuses = ["400", "404", "429"]
"""


@pytest.mark.django_db(transaction=True)
def test_no_server_error_and_no_answer_that_the_schema_does_not_describe(stack, tmp_path):
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 2}, Y={"A": 2})
    table.clock_round(X={"A": 1}, Y={"A": 1})
    table.supplementary_round()
    table.approve()
    round_ = table.open()
    for name in "XY":
        place_assignment_bids(table.users[name], round_, {"A": {options_of(table.bidders[name])["A"][0]: 5}})
    table.close()
    table.approve()
    (tmp_path / "schemathesis.toml").write_text(_SETTINGS.format(auction=table.auction.pk))
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()", "run"]
    options = ["--checks=all", "--seed=1", "--no-color", "--generation-database=none"]
    thorough = os.environ.get("BANDCLOCK_THOROUGH") == "1"
    options += (
        ["--phases=coverage,fuzzing", "--max-examples=100"] if thorough else ["--phases=fuzzing", "--max-examples=8"]
    )
    target = [f"{stack.url}/api/v1/schema/", f"--header=Authorization: Bearer {Api(table).secret}"]
    done = subprocess.run([*command, *target, *options], cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    read = set(Reading.objects.values_list("resource", flat=True))
    assert read == {resource.name for resource in _RESOURCES.values()}
