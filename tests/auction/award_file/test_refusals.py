import random
import re
from pathlib import Path

import pytest

from auction.award_file import parse_award, read_award
from auction.errors import BadInput

SOUND = Path(__file__).with_name("every_key.toml").read_text(encoding="utf-8")

# Each case: a text of the sound file, what replaces it, and the key and cause of the one fault that follows.
CHANGES = [
    ("timezone =", "time_zone =", 'time_zone: unknown key; did you mean "timezone"?'),
    ("[[need]]", "[[needs]]", 'needs: unknown key; did you mean "need"?'),
    ("[[need]]", "[need]", "need: write each need under a heading in double brackets: [[need]]"),
    ("points = 2", "Points = 2", '"Up" Points: unknown key; did you mean "points"?'),
    ("points = 2", "price_unit = 2", "price_unit: this key belongs under [rules]"),
    ("points = 2", 'currency = "X"', "currency: this key belongs at the top of the file"),
    ("points = 2", "supply = 2", "supply: a category with a band does not take this key"),
    ("supply = 4", "supply = 4\ngroup = 'up'", "group: only a category with a band takes this key"),
    ("supply = 4", "supply = true", "supply: must be a whole number, without quotes or a decimal point, not true"),
    ("supply = 4", "supply = 4.0", "supply: must be a whole number, without quotes or a decimal point, not 4.0"),
    ("supply = 4", "supply = '4'", 'not the text "4"'),
    ("supply = 4", "supply = 2026-01-01", "not a date or time"),
    ("supply = 4", "supply = 0", "supply: must be from 1 to 10,000, not 0"),
    ("supply = 4", "supply = 0x" + "f" * 9_000, "not a number of over 30 digits"),
    ("supply = 4", "", '"Small": needs a supply, or blocks, or a band'),
    ("reserve = 300", "reserve = 1_000_000_000_000_100", "must be from 0 to 1,000,000,000,000,000"),
    ("reserve = 300", "reserve = 350", "350 is not a multiple of [rules] price_unit (line 10), 100"),
    ("reserve = 300", "reserve = 0", 'reserve: must be above 0, because [rules] core_weights (line 24) is "reserve"'),
    ("lot_mhz = 1.4", "", '"Pair" lot_mhz: this key is missing'),
    ("lot_mhz = 1.4", "lot_mhz = 1.4005", "lot_mhz: must be a whole number of kHz"),
    ("lot_mhz = 1.4", "lot_mhz = 1.4" + "0" * 40 + "1", "lot_mhz: must be a whole number of kHz"),
    ("lot_mhz = 1.4", "lot_mhz = 1e-999999999", "lot_mhz: must be a whole number of kHz"),
    ("lot_mhz = 1.4", "lot_mhz = 1e999999999", "lot_mhz: must be above 0 and at most 3,000,000"),
    ("lot_mhz = 1.4", "lot_mhz = nan", "not NaN"),
    ("lot_mhz = 1.4", "lot_mhz = 0.001", "60,125 lots would fit, and a category may have at most 10,000"),
    ("lot_mhz = 1.4", "lot_mhz = 61", "no lot of 61 MHz has room in 700–760.125 MHz"),
    ("to_mhz = 730", "to_mhz = 707", 'given the band\'s edge guards for "up" and raster_mhz'),
    ("to_mhz = 730", "to_mhz = 761", 'to_mhz: 761 is outside the band "low", 700–760.125 MHz'),
    ("to_mhz = 730", "to_mhz = 700", "to_mhz: must be above from_mhz, which is 700"),
    ("to_mhz = 760.125", "to_mhz = 600", '"low" to_mhz: must be above from_mhz'),
    ("lot_mhz = 5\nto", "lot_mhz = 6\nto", "raster_mhz: 2.5 must divide lot_mhz, which is 6"),
    ("licensee_gap_mhz = 2.5", "licensee_gap_mhz = 1", "raster_mhz: 2.5 must divide licensee_gap_mhz, which is 1"),
    ("points = 2", "contiguous = false", "licensee_gap_mhz: cannot be used with contiguous = false"),
    ("contiguous = false", "contiguous = 0", "contiguous: must be true or false, not 0"),
    ("duplex_mhz = 100", "duplex_mhz = 60", 'at 760–820.125 MHz, overlap the range of [[category]] "Down"'),
    ("points = 2", "duplex_mhz = 62", '"Up" duplex_mhz: the twins, at 762–792 MHz, come within 10 MHz of the range'),
    ("max_points = 40", "max_points = 0", "[rules] max_points: must be from 1 to"),
    ("minutes = 0.25", "minutes = 0.01", "extension_minutes: must be a whole number of seconds"),
    ("increment_percent = 7.5", "increment_percent = 0", "must be above 0 and at most 100, not 0"),
    ("percent = 100", "percent = 100.5", "must be above 0 and at most 100, not 100.5"),
    ("percent = 100", "percent = 1.5", "least_increment_percent: 2 is above [rules] greatest_increment_percent"),
    ("budget = 9_000", "budget = 50_000_001", "vector_budget: must be from 1 to 50,000,000"),
    ('"garp"', '"GARP"', 'must be "points", "revealed-preference" or "garp", not the text "GARP"'),
    ('cap = "revealed-preference"', "", 'activity: "garp" needs cap = "revealed-preference", but [rules] cap is "rel'),
    ("Europe/Dublin", "Europe/Dubln", 'is not a time zone; did you mean "Europe/Dublin"?'),
    ("Europe/Dublin", "../x", "is not a time zone"),
    ("Every key", "Every\\u001b[2Jkey", "name: has the control character U+001B"),
    ('id = "Pair"', 'id = "Pa\\u202eir"', "has the control character U+202E"),
    ('id = "Pair"', 'id = "Pair "', "starts or ends with a space"),
    ('id = "Pair"', "id = 700", "[[category]] number 3 id: must be text in quotes, not 700"),
    ('id = "Pair"', 'id = "Up"', '"Up" is already taken by [[category]] "Up" id (line 36)'),
    ('id = "Pair"', 'id = "UP"', '"UP" differs only in case or spacing from "Up"'),
    ('id = "Pair"', 'id = "Amount"', "is already a column of every bids file"),
    ('id = "row"', 'id = "low"', '"low" is already taken by [[band]] "low" id'),
    ('id = "row"', 'id = "Named"', '"Named" is already taken by [[category]] "Named" id'),
    ('"low"\ngroup = "paired"', '"lower"\ngroup = "paired"', 'there is no band "lower"; did you mean "low"?'),
    ("{ up = 2 }", "{ Up = 2 }", 'guard_below_mhz: no category is in the group "Up"; did you mean "up"?'),
    ("{ up = 2 }", "2", "guard_below_mhz: must be a table in braces, not 2"),
    ('order = ["up", "down"]', 'order = ["up", "up"]', 'group_order: has "up" twice'),
    ('groups = ["up", "down"]', 'groups = ["up"]', "groups: must name two groups, not 1"),
    ('["Bidder A"]', "[]", "reserved_for: must not be an empty list"),
    ('["X", "Y"]', '["X", "Y"]\nsupply = 3', "blocks: names 2 blocks, but supply is 3"),
    ("2 }\nmax = 4", "5 }\nmax = 4", "weights.Large: one lot weighs 5, so has no room under max = 4"),
    ("2 }\nmax = 4", "2, Up = 1 }\nmax = 4", "weights.Up: a limit is for plain categories"),
    ("2 }\nmax = 4", "2, Named = 1 }\nmax = 4", '"Named" already lies in [[category]] "Named" blocks'),
    ("max = 4", "max = 999_999_999", "blocks: a row may have at most 10,000 blocks"),
    ("blocks = true", "blocks = 3", "blocks: the row has 3 blocks, too few for max = 4"),
    ("max = 3", "", '"row cap": needs either max_mhz, or both weights and max'),
    ("max_mhz = 42.8", "max_mhz = 42.8\nmax = 1", "max: cannot be used with max_mhz"),
    ('{ "Bidder A" = 1 }', '{ "Bidder B" = 1 }', '"Bidder B" is not under this cap'),
    ('categories = ["Named"]', 'categories = ["Small"]', '"Small" (line 71) has no lot_mhz to count'),
    ('["Small", "Large"]', '["Small", "Lage"]', 'there is no category "Lage"; did you mean "Large"?'),
    ("min_lots = 2", "min_lots = 8", "min_lots: 8 of these lots never fit in one package"),
    ("\nlots = 2", "\nlots = 5", "lots: 5 of these lots never fit in one package"),
    ('2\ncategories = ["Small", "Large"]', '10\ncategories = ["Up", "Down"]', "break [[cap]] number 2 max_mhz"),
    ('needs = "down"', 'needs = "up"', "needs: must be another group"),
    ('["paired", "down"]', '["up", "down"]', 'mix "down" and "up", which [[unmixed]] number 1 groups'),
    ("reserve = 300", "reserve = 1,000", "write a number as 1_250_000 or 1.7, without commas"),
    ('"EUR"', "“EUR”", "use straight quotation marks"),
    ("supply = 4", "supply = " + "9" * 5_000, "line 73: a number has far too many digits"),
    ("supply = 4", "supply = 1e" + "9" * 30, "line 73: a number has far too many digits"),
    ("supply = 4", "supply = " + "[" * 50_000, "line 73: brackets or keys are nested more than 8 deep"),
    ("supply = 4", "a." * 50_000 + "a = 4", "line 73: brackets or keys are nested more than 8 deep"),
    ("supply = 4", 'a = "' + '\\"' * 100_000, "is not valid TOML"),
    ("supply = 4", "#" * 1_000_000, "an award may have at most 1,000,000 characters"),
]
TWO_BANDS = """
band = [{id = "a", from_mhz = 100, to_mhz = 120}, {id = "b", from_mhz = 200, to_mhz = 220}]
category = [{id = "A", band = "a", group = "x", lot_mhz = 10}, {id = "B", band = "b", group = "y", lot_mhz = 10}]
"""


def faults(text):
    with pytest.raises(BadInput) as refusal:
        parse_award(text, "a.toml")
    return str(refusal.value).splitlines()


@pytest.mark.parametrize(("old", "new", "message"), CHANGES, ids=[case[2][:50] for case in CHANGES])
def test_one_slip_is_one_fault(old, new, message):
    assert SOUND.count(old) == 1
    (fault,) = faults(SOUND.replace(old, new))
    assert message in fault


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the award sells nothing"),
        (TWO_BANDS.replace("200", "119"), 'the band overlaps 100–120 MHz of [[band]] "a"'),
        (TWO_BANDS.replace('band = "b"', 'band = "a"'), "no category is in this band"),
        (TWO_BANDS.replace('"y"', '"X"'), '"X" differs only in case or spacing from "x"'),
        (TWO_BANDS.replace('"x",', '"x", duplex_mhz = 90,'), 'overlap the range of [[category]] "B"'),
        (TWO_BANDS.replace('"x",', '"x", duplex_mhz = 10,'), "overlap the range of this category"),
        (TWO_BANDS.replace('"x",', '"x", duplex_mhz = 300,').replace('"y",', '"y", duplex_mhz = 210,'), "the twins of"),
        (TWO_BANDS + 'need = [{group = "x", needs = "y"}]', 'the band "a" has no "y"'),
        (TWO_BANDS + "cap = [{max_mhz = 9.9}]", "max_mhz: no package can meet 9.9 MHz"),
        (TWO_BANDS + 'cap = [{max_mhz = 9, bidder = "P"}]', "max_mhz: no package can meet 9 MHz"),
        (TWO_BANDS + "cap = [{max_mhz = 30, holdings_mhz = {P = 25}}]", 'no package of "P" can meet the cap'),
        (TWO_BANDS + "minimum = [{lots = 5}]", "5 of these lots never fit"),
        (TWO_BANDS + 'separation = [{groups = ["x", "y"], mhz = 1}, {groups = ["y", "x"], mhz = 2}]', "already have"),
        (TWO_BANDS.replace("10}", "10, points = 3}") + "rules.max_points = 2", "no bidder could bid"),
        ("".join(f'[[category]]\nid = "C{n}"\nsupply = 1\n' for n in range(1_001)), "at most 1,000 [[category]]"),
    ],
    ids=lambda value: value[-40:],
)
def test_tables_at_odds(text, message):
    assert message in faults(text)[0]


@pytest.mark.parametrize(
    "text",
    [
        TWO_BANDS + 'cap = [{max_mhz = 0, bands = ["a"], bidder = "P"}]',
        TWO_BANDS + 'cap = [{max_mhz = 20, bands = ["a"], holdings_mhz = {P = 25}}]',
        TWO_BANDS + "minimum = [{lots = 4}]\ncap = [{max_mhz = 40}]",
        TWO_BANDS.replace('"x",', '"x", duplex_mhz = 80,'),
        TWO_BANDS.replace("10}", "10, duplex_mhz = 45}"),
    ],
)
def test_what_only_just_holds_is_accepted(text):
    assert parse_award(text).spectrum.ids == ("A", "B")


def test_a_guard_can_rule_out_a_minimum():
    text = """
    band = [{id = "a", from_mhz = 100, to_mhz = 120}]
    category = [
      {id = "A", band = "a", group = "x", lot_mhz = 10, to_mhz = 110},
      {id = "B", band = "a", group = "y", lot_mhz = 10, from_mhz = 110},
    ]
    minimum = [{lots = 2}]
    """
    assert parse_award(text).minimums
    assert "never fit" in faults(text + 'separation = [{groups = ["x", "y"], mhz = 1}]')[0]


def test_all_faults_come_at_once_in_the_order_of_their_lines():
    text = (
        SOUND.replace('needs = "down"', 'needs = "dwn"').replace("= 300", "= 301").replace("lot_mhz = 1.4", "lot = 1")
    )
    assert [fault.split(": ")[:2] for fault in faults(text)] == [
        ["a.toml", 'line 56, [[category]] "Pair" lot_mhz'],
        ["a.toml", 'line 60, [[category]] "Pair" lot'],
        ["a.toml", 'line 74, [[category]] "Small" reserve'],
        ["a.toml", "line 110, [[need]] number 1 needs"],
    ]


def test_lines_of_inline_tables_and_subtables():
    text = 'category = [\n {id = "A", supply = 1}, # {\n {id = "B", supply = -1},\n]\n[[limit]]\nmax = 1\n'
    found = faults(text + "[limit.'weights']\nA = 1\n\"a.b\" = -1\n")
    assert [fault.split(": ")[1] for fault in found] == [
        'line 3, [[category]] "B" supply',
        'line 9, [[limit]] number 1 weights."a.b"',
    ]


def test_a_flood_of_faults_is_cut_short():
    found = faults("".join(f"key{n} = 1\n" for n in range(1_000)))
    assert (len(found), found[-1]) == (201, "a.toml: checking stopped after 200 faults")


def test_any_value_anywhere_loads_or_is_refused():
    values = [
        "0",
        "-1",
        "1",
        "1.5",
        "true",
        "''",
        "'up'",
        "[]",
        "[1]",
        "['up']",
        "[[]]",
        "{}",
        "{a = 1}",
        "[{}]",
        "inf",
    ]
    lines = SOUND.splitlines()
    keyed = [n for n, line in enumerate(lines) if re.match(r"\w+ = ", line) and '"""' not in line]
    chance, refused = random.Random(1), 0
    for _ in range(300):
        changed = list(lines)
        for n in chance.sample(keyed, 2):
            changed[n] = chance.choice(["", f"{lines[n].split()[0]} = {chance.choice(values)}"])
        try:
            parse_award("\n".join(changed))
        except BadInput as refusal:
            refused += 1
            assert all(fault.place.startswith("line ") for fault in refusal.faults)
    assert 0 < refused < 300


def test_what_is_not_an_award_file(tmp_path):
    (tmp_path / "book").write_bytes(b"PK\x03\x04")
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(50_000_001)
    for name, cause in {"none": "no such file", "": "a folder", "book": "a workbook", "huge": "limit of 50 MB"}.items():
        with pytest.raises(BadInput, match=cause):
            read_award(tmp_path / name)


def test_holdings_that_leave_a_bidder_no_package_at_all_are_refused():
    (fault,) = faults(TWO_BANDS + "cap = [{max_mhz = 20, holdings_mhz = {P = 15}}]")
    assert 'no package of "P" can meet the cap' in str(fault)
