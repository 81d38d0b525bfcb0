import json
from xml.etree import ElementTree

import pytest

from auction.examples import example_text
from frontend.cli import main

AWARD = """
name = "Design tools"
currency = "GBP"

[[band]]
id = "B"
from_mhz = 600
to_mhz = 620

[[category]]
id = "TDD"
band = "B"
group = "mobile"
lot_mhz = 5
licensee_gap_mhz = 1
reserve = 1
points = 1

[[category]]
id = "TV"
band = "B"
group = "broadcast"
lot_mhz = 8
reserve = 1
points = 1

[[category]]
id = "Link"
supply = 2
reserve = 1
points = 1

[[separation]]
groups = ["mobile", "broadcast"]
mhz = 4
"""


@pytest.fixture
def award(tmp_path):
    path = tmp_path / "award.toml"
    path.write_text(AWARD, encoding="utf-8")
    return path


@pytest.fixture
def ask(award, capsys):
    def run(command, *words, status=0):
        assert main([command, str(award), *map(str, words)]) == status
        out, err = capsys.readouterr()
        return (json.loads(out) if out and "--json" in words else out), err

    return run


def test_vectors_counts_the_bands_and_the_whole_award(ask):
    answer, _ = ask("vectors", "--json")
    assert (answer["bands"], answer["plain"], answer["total"]) == ({"B": 8}, 3, 24)
    assert answer["sizing"][0]["mixes"][-1] == {"groups": ["mobile", "broadcast"], "guard_khz": 4000}
    lines = [line.split() for line in ask("vectors")[0].splitlines()]
    assert ["B", "8", "8", "8"] in lines
    assert ["mobile", "+", "broadcast", "4"] in lines


def test_vectors_gives_bounds_before_refusing_a_band_past_its_budget(ask, award):
    award.write_text(example_text("digital-dividend").replace("[rules]", "[rules]\nvector_budget = 30_000"), "utf-8")
    answer, error = ask("vectors", "--json", status=2)
    assert (answer["bands"]["lower"], answer["total"]) == (None, None)
    assert answer["bands"]["upper"] < 30_000 < answer["sizing"][0]["screened_bound"]
    assert "Band lower has more feasible vectors than its budget of 30,000" in error
    table, _ = ask("vectors", status=2)
    assert "over budget" in table
    assert "Band lower: if one group's categories were merged" in table


def test_vectors_prints_bounds_of_thousands_of_digits(ask, award, capsys):
    head = AWARD[: AWARD.index("[[category]]")].replace("620", "100_600")
    category = (
        '[[category]]\nid = "C{}"\nband = "B"\ngroup = "G"\nlot_mhz = 0.001\nto_mhz = 601\nreserve = 1\npoints = 1\n'
    )
    award.write_text(head + "".join(map(category.format, range(900))), encoding="utf-8")
    assert "× 10^4930" in ask("vectors", status=2)[0]
    assert main(["vectors", str(award), "--json"]) == 2
    assert len(json.loads(capsys.readouterr().out, parse_int=str)["sizing"][0]["formula_bound"]) == 4931


def test_excess_counts_each_bidders_licensee_gap(ask):
    assert ask("excess", "TDD=4", "--json")[0]["excess"] == {"TDD": 0, "TV": 0, "Link": 0}
    assert ask("excess", "--json", "TDD=2+2", "Link=3")[0]["excess"] == {"TDD": 1, "TV": 0, "Link": 1}
    assert "TDD: 4 × TDD for 2 bidders does not fit" in ask("excess", "TDD=2+2")[0]
    assert "no category is in excess" in ask("excess")[0]


def test_fit_prints_and_draws_a_layout(ask, tmp_path):
    drawing = tmp_path / "plan.svg"
    answer, _ = ask("fit", "TDD=2+1", "Link=2", "--json", "--svg", drawing)
    run = {"band": "B", "category": "TDD", "lots": 3, "from_khz": 600_000, "to_khz": 616_000, "duplex_khz": 0}
    assert answer == {"fits": True, "layout": [run], "plain": {"Link": 2}}
    assert "TDD: 600–616 MHz." in "".join(ElementTree.parse(drawing).getroot().itertext())
    assert "609–617 MHz" in ask("fit", "TDD=1", "TV=1")[0]


def test_fit_names_a_conflict_and_draws_nothing(ask, tmp_path):
    drawing = tmp_path / "plan.svg"
    assert "4 MHz separation" in ask("fit", "TDD=3", "TV=1", "--svg", drawing)[0]
    assert not drawing.exists()
    answer, _ = ask("fit", "TDD=3", "TV=1", "--json")
    assert (answer["fits"], answer["conflict"]["lots"]) == (False, {"TDD": 2, "TV": 1})


def test_fit_says_where_it_cannot_draw(ask, award, tmp_path):
    assert "missing" in ask("fit", "TV=1", "--svg", tmp_path / "missing" / "plan.svg", status=2)[1]
    assert "award file itself" in ask("fit", "TV=1", "--svg", award, status=2)[1]
    assert award.read_text(encoding="utf-8") == AWARD
    award.write_text(example_text("multiband"), encoding="utf-8")
    assert "only plain categories" in ask("fit", "1800=1", "--svg", tmp_path / "plan.svg", status=2)[1]


@pytest.mark.parametrize("command", ["excess", "fit"])
def test_every_faulty_word_of_a_demand_is_named(ask, command):
    words = {
        "TV": "ID=N",
        "tdd=1": "did you mean 'TDD'?",
        "TV=-1": "whole numbers",
        "TV=1.5": "whole numbers",
        "TV=2+": "whole numbers",
        "TV=" + "9" * 5000: "up to 15 digits",
        "TV=" + "+".join("1" * 1001): "1,000 bidders",
        "Link=2": "given twice",
    }
    out, error = ask(command, "Link=1", *words, status=2)
    assert not out
    for line, (word, cause) in zip(error.splitlines(), words.items(), strict=True):
        assert word[:20] in line
        assert cause in line
