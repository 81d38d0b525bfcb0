import re
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

from auction.award import Award, GroupNeed, Minimum, Reservation, Rules, SpectrumCap, UnmixedGroups
from auction.award_file import parse_award, read_award
from auction.award_file._tables import LISTS, HeadTable, PlacedTable, RulesTable
from auction.errors import Refusal
from auction.examples import example_names, example_text
from wdp_core.feasibility import fits
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Separation, Spectrum

EVERY_KEY = Path(__file__).with_name("every_key.toml")
REFERENCE = Path(__file__).parents[3] / "docs" / "award-file.md"
KEYS = {"": set(HeadTable.file_keys()), "[rules]": set(RulesTable.file_keys())}
KEYS |= {f"[[{kind}]]": set(table.file_keys()) for kind, table in LISTS.items()}
KEYS["[[category]]"] |= set(PlacedTable.file_keys())


def test_the_stored_file_loads_to_this_award():
    assert read_award(EVERY_KEY) == Award(
        name="Every key",
        currency="EUR",
        timezone="Europe/Dublin",
        description="Two lines,\none with [brackets] and a # sign.",
        spectrum=Spectrum(
            categories=(
                PlacedCategory("Up", "low", "up", 5_000, 700_000, 730_000, raster_khz=2_500, licensee_gap_khz=2_500),
                PlacedCategory("Down", "low", "down", 5_000, 720_000, 760_125, contiguous=False),
                PlacedCategory("Pair", "low", "paired", 1_400, 700_000, 760_125, duplex_khz=100_000),
                PlainCategory("Named", 2, ("X", "Y")),
                PlainCategory("Small", 4),
                PlainCategory("Large", 2),
            ),
            bands=(Band("low", 700_000, 760_125, (("up", 2_000),), (("down", 500),), ("up", "down")),),
            separations=(Separation(("up", "down"), 10_000),),
            limits=(Limit("row", (0, 0, 0, 0, 1, 2), 4, ("1", "2", "3", "4")),),
            vector_budget=9_000,
        ),
        reserves=(1_000, 1_100, 1_200, 200, 300, 400),
        points=(2, 1, 1, 1, 1, 1),
        rules=Rules(
            price_unit=100,
            deposit_per_point=5_000,
            max_points=40,
            activity="garp",
            disclosure="excess",
            extensions=3,
            extension_seconds=15,
            increment="scaled",
            increment_percent=Fraction(15, 2),
            least_increment_percent=Fraction(2),
            greatest_increment_percent=Fraction(100),
            max_packages=500,
            cap="revealed-preference",
            reserve="reserve-bidder",
            core_weights="reserve",
        ),
        caps=(
            SpectrumCap(
                name="row cap", weights=(0, 0, 0, 0, 1, 2), max=3, bidder="Bidder A", holdings=(("Bidder A", 1),)
            ),
            SpectrumCap(
                name="42.8 MHz cap",
                weights=(5_000, 5_000, 2_800, 20_000, 0, 0),
                max=42_800,
                in_khz=True,
                holdings=(("Bidder B", 10_000),),
            ),
        ),
        reservations=(Reservation("Pair", ("Bidder A",)),),
        minimums=(Minimum(("Small", "Large"), 2), Minimum(("Down",), 2)),
        needs=(GroupNeed("up", "down"),),
        unmixed=(UnmixedGroups(("paired", "down")),),
    )


def test_the_stored_file_has_every_key():
    data = tomllib.loads(EVERY_KEY.read_text(encoding="utf-8"))
    used = {"": set(data) - {"rules", *LISTS}, "[rules]": set(data["rules"])}
    assert used | {f"[[{kind}]]": set().union(*data[kind]) for kind in LISTS} == KEYS


def test_the_reference_lists_exactly_the_keys_of_each_table():
    listed = {}
    for section in REFERENCE.read_text(encoding="utf-8").split("\n## ")[1:]:
        if keys := re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE):
            heading = re.match(r"`(\[.*\])`", section)
            listed[heading[1] if heading else ""] = set(keys)
    assert listed == KEYS


def test_the_first_example_in_the_reference_loads():
    example = re.search(r"```toml\n(.*?)```", REFERENCE.read_text(encoding="utf-8"), re.DOTALL)[1]
    assert parse_award(example).spectrum.ids == ("TV", "Mobile", "Links")


def test_all_else_has_a_default():
    assert parse_award('[[category]]\nid = "A"\nsupply = 3') == Award(
        name="Untitled award", currency="GBP", spectrum=Spectrum((PlainCategory("A", 3),)), reserves=(0,), points=(1,)
    )


@pytest.mark.parametrize(
    ("blocks", "names"), [("false", ()), ("true", ("1", "2")), ("3", ("1", "2", "3")), ('["P", "Q"]', ("P", "Q"))]
)
def test_the_blocks_of_a_limit(blocks, names):
    text = f'category = [{{id = "A", supply = 2}}]\nlimit = [{{weights = {{A = 1}}, max = 2, blocks = {blocks}}}]'
    assert parse_award(text).spectrum.limits == (Limit("limit-1", (1,), 2, names),)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_saved_by_notepad(tmp_path, encoding, newline):
    text = EVERY_KEY.read_text(encoding="utf-8").replace("Every key", "Enchères – 2×5 MHz, £1m")
    (tmp_path / "a.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_award(tmp_path / "a.toml") == parse_award(text)


@pytest.mark.parametrize("name", example_names())
def test_each_example_can_be_run_live(name):
    award = parse_award(example_text(name))
    assert min(award.reserves) > 0
    assert award.rules.deposit_per_point > 1
    assert award.rules.max_points >= max(award.points)


def test_the_demo_holds_the_mixes_that_its_comment_says():
    spectrum = parse_award(example_text("demo")).spectrum
    most_mobile = [max(m for m in range(6) if fits(spectrum, [(b, m, 0)])) for b in range(5)]
    assert most_mobile == [4, 3, 2, 1, 1]


def test_the_digital_dividend():
    award = parse_award(example_text("digital-dividend"))
    assert [len(award.spectrum.placed_in(band)) for band in ("lower", "upper")] == [22, 14]
    assert [cap.max for cap in award.caps] == [50_000]
    assert award.needs == (GroupNeed("FDD-up", "FDD-down"),)


def test_an_unknown_example_is_refused():
    with pytest.raises(Refusal, match="demo, multiband, digital-dividend"):
        example_text("../award")
