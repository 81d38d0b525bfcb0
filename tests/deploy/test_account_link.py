import pytest

from tests.deploy.commands import refused, succeeds
from tests.frontend.accounts.steps import account, choose_password, enrol, link_in


@pytest.mark.django_db(transaction=True)
def test_the_operator_hands_over_a_link_that_works(client, server_environment):
    assert "has no account" in refused("account-link", "user@example.org", "--start-afresh", **server_environment)
    enrol(account())
    printed = succeeds("account-link", "User@example.org", "--start-afresh", **server_environment)
    assert "resets the password of user@example.org" in printed
    assert choose_password(client, link_in(printed)).url == "/"
