"""Setting up an award, and cloning a mock auction."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auction.errors import NotAllowed
from auction.examples import example_text
from auction.models import Auction, Role
from auction.services.auctions import replace_award
from auction.services.deposits import deposit_of
from auction.services.members import accept_invitation
from auction.services.mocks import invite_guest
from tests.auctions import Table, new_user
from tests.frontend.console.awards import DEPOSITS, SHARED_BAND, started
from tests.frontend.console.desk import Desk, ShownForm, text_of
from tests.frontend.sessions import client_for
from tests.frontend.verifier.database import assert_verifies

pytestmark = pytest.mark.django_db


@pytest.fixture
def desk():
    return Desk(None, new_user("Auctioneer", official=True))


def editor(desk, query=""):
    return desk.client.get(reverse("console:new") + query)


def mock_form(desk):
    return desk.client.get(reverse("console:new_mock"))


def test_the_editor_starts_from_the_example_chosen(desk):
    assert ShownForm(editor(desk, "?example=multiband")).values["text"] == [example_text("multiband")]
    assert ShownForm(editor(desk, "?example=nothing")).values["text"] == [example_text("demo")]


def test_an_upload_saved_by_notepad_is_previewed_with_its_vectors_and_then_created(desk):
    upload = SimpleUploadedFile("award.toml", SHARED_BAND.replace("\n", "\r\n").encode("utf-16"))
    preview = desk.send(editor(desk), file=upload)
    # Nothing; one to three of either alone; one Mobile with one or two TV.
    assert "Band UHF 9" in text_of(preview)
    assert not Auction.objects.exists()
    assert "open for applications" in text_of(desk.send(preview, save="yes"))
    assert (Auction.objects.get().award_text, Auction.objects.get().mock) == (SHARED_BAND, False)


def test_faults_are_shown_with_their_lines_and_the_text_is_kept(desk):
    text = SHARED_BAND.replace("reserve = 100_000", "reserv = 100_000")
    page = desk.send(editor(desk), text=text, save="yes")
    assert 'Line 21 reserv = 100_000 Unknown key; did you mean "reserve"?' in text_of(page)
    assert ShownForm(page).values["text"] == [text]
    assert not Auction.objects.exists()


def test_a_text_edited_after_its_preview_is_previewed_again(desk):
    preview = desk.send(editor(desk), text=SHARED_BAND)
    again = desk.send(preview, text=SHARED_BAND.replace("200_000", "2_000"), save="yes")
    assert "has not been saved yet" in text_of(again)
    assert not Auction.objects.exists()


def test_the_award_is_replaced_until_the_freeze():
    for table, news in ((Table.registered(SHARED_BAND, {}), "has been replaced"), (started(), "was frozen")):
        desk = Desk.of(table)
        preview = desk.send(desk.get("replace_award"), text=SHARED_BAND.replace("Shared band", "Renamed"))
        assert news in text_of(desk.send(preview, save="yes"))
        assert (table.refresh().auction.name == "Renamed") == (news == "has been replaced")


def test_an_edit_does_not_silently_overwrite_a_colleagues():
    table = Table.registered(SHARED_BAND, {})
    desk = Desk.of(table)
    preview = desk.send(desk.get("replace_award"), text=SHARED_BAND.replace("Shared band", "Mine"))
    replace_award(table.auctioneer, table.auction, SHARED_BAND.replace("Shared band", "Theirs"))
    warned = desk.send(preview, save="yes")
    assert ("Another official replaced" in text_of(warned), table.refresh().auction.name) == (True, "Theirs")
    desk.send(warned, save="yes")
    assert table.refresh().auction.name == "Mine"


def test_a_mock_of_an_example_is_ready_to_start_in_one_step(desk):
    page = desk.send(mock_form(desk), source="multiband", seats="3", unattended="on")
    mock = Auction.objects.get()
    assert b"Mock auction." in page.content
    assert "Start the auction" in text_of(page)
    assert (mock.mock, mock.award_text, mock.timetable.autopilot) == (True, example_text("multiband"), True)
    assert mock.bidders.filter(robot_seed__isnull=False, status="qualified").count() == 3
    desk.auction = mock
    assert "2 robots took a seat" in desk.do("robots", seats="5")


def test_a_mock_brings_the_real_bidders_and_their_users_but_not_their_deposits():
    live = started(mock=False)
    desk = Desk.of(live)
    desk.send(mock_form(desk), source=str(live.auction.pk), guests="on", seats="4")
    mock = Auction.objects.get(mock=True)
    guests = mock.memberships.filter(role=Role.BIDDER, bidder__robot_seed=None)
    assert {m.bidder.name: m.user for m in guests} == live.users
    assert len({deposit_of(bidder) for bidder in mock.bidders.all()}) == 1
    assert mock.bidders.filter(status="qualified").count() == len(DEPOSITS) + 1
    desk.auction = mock
    desk.do("start")
    assert_verifies(mock)


def test_only_its_own_auctioneer_with_a_second_factor_brings_an_auctions_bidders(desk):
    live = started(mock=False)
    assert "Only an auctioneer of that" in text_of(desk.send(mock_form(desk), source=live.auction.pk, guests="on"))
    desk.client = client_for(live.auctioneer, second_factor=False)
    assert "second factor" in text_of(desk.send(mock_form(desk), source=live.auction.pk, guests="on"))
    assert not Auction.objects.filter(mock=True).exists()


def test_a_guest_is_seated_in_a_mock_and_never_in_a_live_auction():
    table, guest = Table.registered(SHARED_BAND, {}), new_user()
    desk = Desk.of(table)
    page = desk.do("guest", name="Delta", email=guest.email)
    assert "Delta has no user" in desk.read("home")
    assert accept_invitation(guest, page.partition("token=")[2].split()[0]).bidder.status == "qualified"
    assert "Start the auction" in desk.read("home")
    assert "already called Delta" in desk.do("guest", name="Delta", email="other@example.org")
    assert table.auction.bidders.count() == 1
    desk.do("start")
    assert_verifies(table.auction)

    live = Table.registered(SHARED_BAND, {}, mock=False)
    with pytest.raises(NotAllowed):
        invite_guest(live.auctioneer, live.auction, "Delta", guest.email, deposit=100_000)
    assert "only in a mock" in Desk.of(live).do("robots")
