from datetime import datetime, time

import pytest

from auction.errors import Refusal
from auction.rules.timetable import Timetable

OFFICE = Timetable(clock_seconds=3600, day_starts=time(9), day_ends=time(17), weekdays=(0, 1, 2, 3, 4))


def slot(timetable, earliest, kind="clock"):
    times = timetable.next_slot(kind, datetime.fromisoformat(f"{earliest}Z"), "Europe/London")
    return tuple(moment.strftime("%m-%d %H:%M") for moment in times)


def test_a_clock_round_lies_within_a_bidding_day():
    assert slot(OFFICE, "2027-03-24T16:00") == ("03-24 16:00", "03-24 17:00")
    assert slot(OFFICE, "2027-03-24T16:01") == ("03-25 09:00", "03-25 10:00")


def test_a_sealed_round_only_starts_within_one():
    assert slot(OFFICE, "2027-03-24T16:30", "supplementary") == ("03-24 16:30", "03-25 16:30")


def test_the_day_follows_the_wall_clock_across_daylight_saving():
    assert slot(OFFICE, "2027-03-26T16:30") == ("03-29 08:00", "03-29 09:00")
    assert slot(OFFICE, "2027-10-29T15:30") == ("11-01 09:00", "11-01 10:00")


@pytest.mark.parametrize("night", ["03-28", "10-31"])
def test_a_round_keeps_its_length_while_the_clocks_change(night):
    assert slot(Timetable(clock_seconds=3600), f"2027-{night}T00:30") == (f"{night} 00:30", f"{night} 01:30")


def test_a_day_that_starts_in_the_missing_hour_starts_after_it():
    night = Timetable(day_starts=time(1, 30), day_ends=time(6))
    assert slot(night, "2027-03-28T00:00") == ("03-28 01:30", "03-28 02:00")


def test_it_is_stored_whole():
    assert Timetable.from_json(OFFICE.to_json()) == OFFICE


@pytest.mark.parametrize(
    "keys",
    [{"clock_seconds": 0}, {"weekdays": ()}, {"day_starts": time(9)}, {"day_starts": time(9), "day_ends": time(9, 29)}],
)
def test_a_timetable_with_no_room_for_a_round_is_refused(keys):
    with pytest.raises(Refusal):
        Timetable(**keys)
