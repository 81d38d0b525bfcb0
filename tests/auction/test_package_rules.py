from itertools import product

import pytest

from auction.award_file import parse_award
from auction.rules.packages import MalformedPackage, package_faults, package_from, permitted

AWARD = parse_award("""
band = [{ id = "low", from_mhz = 700, to_mhz = 760 }, { id = "high", from_mhz = 800, to_mhz = 820 }]
category = [
  { id = "Up", band = "low", group = "up", lot_mhz = 5 },
  { id = "Down", band = "low", group = "down", lot_mhz = 5 },
  { id = "TV", band = "low", group = "tv", lot_mhz = 8 },
  { id = "HighDown", band = "high", group = "down", lot_mhz = 5 },
  { id = "Entrant", supply = 2, reserved_for = ["New"] },
  { id = "Pairs", supply = 4, min_lots = 2 },
]
cap = [
  { name = "Low band", max_mhz = 30, bands = ["low"], holdings_mhz = { Old = 12.5, Full = 40 } },
  { name = "Old's pairs", weights = { Pairs = 2 }, max = 6, bidder = "Old" },
]
need = [{ group = "up", needs = "down" }]
unmixed = [{ groups = ["tv", "up"] }]
""")


@pytest.mark.parametrize(
    ("bidder", "counts", "codes"),
    [
        ("New", {}, []),
        ("New", {"Up": 3, "Down": 3, "Entrant": 2, "Pairs": 4}, []),
        ("New", {"Up": 4, "Down": 3}, ["over-spectrum-cap"]),
        ("Old", {"Down": 3, "Pairs": 3}, []),
        ("Old", {"Down": 4}, ["over-spectrum-cap"]),
        ("Old", {"Pairs": 4}, ["over-spectrum-cap"]),
        ("Full", {"HighDown": 1}, []),
        ("Full", {"Down": 1}, ["over-spectrum-cap"]),
        ("Old", {"Entrant": 1}, ["reserved-category"]),
        ("New", {"Pairs": 1}, ["below-minimum-lots"]),
        ("New", {"Up": 1, "HighDown": 1}, ["missing-group"]),
        ("New", {"Up": 1, "Down": 1, "TV": 1}, ["mixed-groups"]),
        ("Old", {"HighDown": 5, "Entrant": 1}, ["does-not-fit", "reserved-category"]),
    ],
)
def test_each_package_rule(bidder, counts, codes):
    assert [fault.code for fault in package_faults(AWARD, bidder, package_from(AWARD, counts))] == codes


def test_a_cap_is_refused_with_its_numbers():
    [fault] = package_faults(AWARD, "Old", package_from(AWARD, {"Down": 4}))
    assert str(fault) == (
        "The package counts 20 MHz towards the cap “Low band” and you already hold 12.5 MHz; the cap is 30 MHz."
    )


def test_the_quick_answer_agrees_with_the_explained_one():
    for package in product((0, 1, 5), repeat=6):
        assert permitted(AWARD, "Old", package) == (not package_faults(AWARD, "Old", package))


@pytest.mark.parametrize("counts", [{"Nope": 1}, {"Up": -1}, {"Up": 1.0}, {"Up": True}, {"Up": "1"}, {"Up": 10**30}])
def test_counts_are_whole_numbers_of_known_categories(counts):
    with pytest.raises(MalformedPackage):
        package_from(AWARD, counts)
