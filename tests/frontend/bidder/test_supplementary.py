"""The workbench: drafts, caps, files, and confirming exactly the list that was checked."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auction.models import Role
from bidding.models import Draft
from bidding.services.powers import void_round
from tests.auctions import Table, two_categories
from tests.frontend.bidder.visits import Visitor, lots

pytestmark = pytest.mark.django_db

FINAL, TWO_A = "amount-0x1_1x1", "amount-0x2"


def after_the_clock(**rules):
    """X bid 200 for 2 A, then 160 for A + B at prices of 110 and 50, which ended the clock."""
    table = Table.started(two_categories(**rules), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 2}, Y={"A": 1})
    table.clock_round(X={"A": 1, "B": 1}, Y={"A": 1})
    table.open()
    return table, Visitor(table, "X")


def drafted():
    return [(row["package"], row["amount"]) for row in Draft.objects.get(round__void=False).content["bids"]]


def upload(visitor, content, name="bids.csv", **options):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return visitor.open().press("Upload a file").press("Upload to draft", {"file": file, **options})


def test_the_list_starts_with_the_clock_packages_and_caps_follow_other_rows():
    table, x = after_the_clock()
    page = x.open()
    assert (page.field(FINAL), page.field(TWO_A)) == ("160", "200")
    assert "£220 from round 2; rises with row 1" in page.text
    live = page.press("Save draft", {FINAL: "£300"}, to=x.url("autosave", table.round.pk))
    assert "£360 from round 2" in live.text
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 200)]


@pytest.mark.parametrize(
    ("cap", "said"), [("absolute", "No other bid lifts such a cap"), ("revealed-preference", "the least of these")]
)
def test_the_awards_own_cap_is_explained(cap, said):
    assert said in after_the_clock(cap=cap)[1].open().text


def test_rows_are_added_edited_copied_and_removed_without_losing_typed_amounts():
    _, x = after_the_clock()
    editor = x.open().press("Add a package", {FINAL: "300"})
    assert "Floor £100 Cap from round 2; rises with 1 × A + 1 × B £250" in editor.press("Update", lots(1, 0)).text
    page = editor.press("Save to draft", lots(1, 0) | {"amount": "240"})
    editor = page.press("Edit row 3")
    assert (editor.field("lots-0"), editor.field("amount")) == ("1", "240")
    page = editor.press("Save to draft", lots(0, 2) | {"amount": "150"})
    page = page.press("Edit row 3").press("Save as a new row", lots(0, 1))
    page = page.press("Remove row 2", {FINAL: "310", TWO_A: ""})
    assert "Removed 2 × A at £200" in page.text
    assert drafted() == [({"A": 1, "B": 1}, 310), ({"B": 2}, 150), ({"B": 1}, 150)]


def test_a_row_that_cannot_be_added_comes_back_as_typed():
    editor = after_the_clock(max_packages=2)[1].open().press("Add a package")
    for typed, said in (
        (lots(2, 0) | {"amount": "210"}, "already in row 2"),
        (lots(0, 0) | {"amount": "210"}, "Choose at least one lot"),
        (lots(1, 0) | {"amount": ""}, "Your bid: enter an amount"),
        (lots(1, 0) | {"amount": "120.50"}, "Your bid: "),
        (lots(1, 0) | {"amount": "120"}, "the most is 2"),
    ):
        page = editor.press("Save to draft", typed)
        assert said in page.text and {name: page.field(name) for name in typed} == typed
    assert not Draft.objects.exists()


def test_an_unreadable_amount_stays_on_the_page_while_the_others_are_saved():
    page = after_the_clock()[1].open().press("Check list", {FINAL: "300", TWO_A: "2oo"})
    assert "There is a problem Row 2:" in page.text and page.field(TWO_A) == "2oo"
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 200)]
    assert "Check your bid" in page.press("Check list", {TWO_A: "250"}).text


def test_a_list_over_its_cap_is_saved_but_not_passed_and_says_what_would_lift_it():
    page = after_the_clock()[1].open().press("Check list", {TWO_A: "250"})
    assert "cannot be confirmed" in page.text and "raise your bid on 1 × A + 1 × B to £190" in page.text
    assert "Showing 1 of your 2 rows" in page.text
    assert drafted()[1] == ({"A": 2}, 250)


def test_colleagues_do_not_overwrite_each_other_and_neither_loses_work():
    table, x = after_the_clock()
    mine, theirs = x.open(), Visitor(table, user=table.add_user(Role.BIDDER, "X")).open()
    editor = mine.press("Add a package")
    theirs.press("Save draft", {FINAL: "300"})
    assert mine.press("Save draft", {TWO_A: "210"}, to=x.url("autosave", table.round.pk)).status == 409
    assert mine.press("Save draft", {TWO_A: "2x"}, to=x.url("autosave", table.round.pk)).status == 409
    assert "changed by a colleague" in editor.press("Save to draft", {"amount": "2x"}).text
    assert "changed by a colleague" in mine.press("Check list").text
    assert "changed by a colleague" in mine.press("Remove row 1").text
    refused = editor.press("Save to draft", lots(1, 0) | {"amount": "120"})
    assert "changed by a colleague" in refused.text and refused.field("amount") == "120"
    conflict = mine.press("Save draft", {TWO_A: "210"})
    assert (conflict.field(FINAL), conflict.field(TWO_A)) == ("300", "210")
    assert "Not saved. The saved amount is £200" in conflict.text
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 200)]
    conflict.press("Save draft")
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 210)]


def test_an_amount_for_a_row_that_a_colleague_removed_is_reported():
    _, x = after_the_clock()
    mine = x.open()
    x.open().press("Remove row 2")
    assert "You entered 215 for a package that is no longer on the list" in mine.press("Save", {TWO_A: "215"}).text


def test_what_is_confirmed_is_the_list_that_was_checked_and_still_stands():
    table, x = after_the_clock()
    old = x.open().press("Check list", {FINAL: "300"})
    new = x.open().press("Check list", {FINAL: "4,000"})
    assert "row 1 (£4,000 against £160)" in new.text and "far above" not in old.text
    assert "changed after you checked it" in old.press("Confirm").text
    receipt = new.press("Confirm 2 bids")
    assert "1 1 × A + 1 × B £4,000 2 2 × A £200" in receipt.text
    assert new.press("Confirm").path == receipt.path
    assert [row["amount"] for row in table.round.bids.get().content["bids"]] == [4000, 200]


def test_an_empty_list_is_confirmed_only_after_a_warning():
    check = after_the_clock()[1].open().press("Remove row 1").press("Remove row 1").press("Check list")
    assert "Only your clock bids will count" in check.text
    assert "No supplementary bids" in check.press("Confirm that you bid nothing").text


def test_a_draft_outlives_the_voiding_of_its_round():
    table, x = after_the_clock()
    x.open().press("Save draft", {FINAL: "300"})
    void_round(table.auctioneer, table.round, reason="A fault")
    x.open().press("Save draft", {TWO_A: "210"})
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 210)]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_download_uploads_as_the_same_list(extension):
    table, x = after_the_clock()
    x.open().press("Save draft", {FINAL: "300"})
    file, saved = x.get("list_file", table.round.pk, extension).content, drafted()
    x.open().press("Remove row 1")
    assert "Loaded 2 packages" in upload(x, file, f"bids.{extension}").text
    assert drafted() == saved


def test_all_of_a_files_faults_are_placed_by_its_own_rows_and_the_draft_is_kept():
    _, x = after_the_clock()
    x.open().press("Save draft", {FINAL: "300"})
    page = upload(x, "Our bids\n\nA;B;Amount\n1;1;170\n\n2;;900\n1;1;180\n;1;1.2E+02\n;2;99\n")
    for fault in (
        "row 6: £900 is above the cap",
        "row 7: the package is already in row 4",
        "row 8, column",
        "row 9: £99 is below",
    ):
        assert fault in page.text
    assert drafted() == [({"A": 1, "B": 1}, 300), ({"A": 2}, 200)]


@pytest.mark.parametrize(
    ("content", "said"),
    [("", "the file is empty"), ("A,B,amount\n", "no bids"), ("bidder,A,B,amount\nY,1,0,100\n", "row 2")],
)
def test_a_file_without_the_bidders_bids_changes_nothing(content, said):
    assert said in upload(after_the_clock()[1], content).text
    assert not Draft.objects.exists()


def test_a_file_can_be_merged_and_loaded_with_its_faults():
    _, x = after_the_clock()
    page = upload(x, "A,B,amount\n2,0,900\n0,1,60\n", mode="merge", despite_faults="on")
    assert drafted() == [({"A": 1, "B": 1}, 160), ({"A": 2}, 900), ({"B": 1}, 60)]
    assert "2 with a problem" in page.text
    filtered = page.press("Check list").press("Apply", {"show": "all", "category": "B", "order": "points"})
    assert filtered.forms[-1]["fields"]["row"] == ["0x1_1x1", "1x1"] and not filtered.response.request["QUERY_STRING"]
