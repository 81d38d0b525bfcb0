"""Random legal and illegal moves under every combination of options, with the auction's invariants held throughout."""

import random
from collections import Counter
from itertools import product

import pytest
from django.apps import apps
from django.db import connection, transaction

from auction import clock
from auction.errors import Refusal
from auction.models import Role, Stage
from auction.rules.packages import permitted
from auction.services.deposits import record_deposit
from bidding.models import RoundKind, RoundState
from bidding.queries import awaited_seats, clock_history, closed_clock_rounds, standing_bids
from bidding.rules.caps import PackageBid
from bidding.rules.content import clock_content, package_bids
from bidding.services import clock as clock_rounds
from bidding.services import powers, proxies, rounds
from bidding.services.outcomes import principal_problem
from bidding.services.supplementary import place_supplementary_bids
from tests.auctions import HOUR, Table
from tests.frontend.verifier.database import assert_verifies
from wdp_core.principal import solve
from wdp_core.spectrum import dot

pytestmark = pytest.mark.django_db

ACTIVITY_AND_CAP = [
    ("points", "relative"),
    ("points", "absolute"),
    ("points", "revealed-preference"),
    ("revealed-preference", "revealed-preference"),
    ("garp", "revealed-preference"),
]
OTHER_OPTIONS = {
    "increment": ["flat", "scaled"],
    "disclosure": ["aggregate", "excess", "prices-only"],
    "reserve": ["floor", "reserve-bidder"],
    "core_weights": ["equal", "reserve"],
}
SPECTRUM = """
band = [{ id = "UHF", from_mhz = 700, to_mhz = 730 }]
category = [
  { id = "TV", band = "UHF", group = "tv", lot_mhz = 8, reserve = 100, points = 2 },
  { id = "Mobile", band = "UHF", group = "mobile", lot_mhz = 10, reserve = 150, points = 3 },
  { id = "Links", supply = 2, reserve = 50, points = 1 },
]
separation = [{ groups = ["tv", "mobile"], mhz = 5 }]
cap = [{ max_mhz = 24, bands = ["UHF"] }]
[rules]
price_unit = 5
extensions = 1
increment_percent = 50
least_increment_percent = 25
greatest_increment_percent = 75
"""
PACKAGES = list(product(range(4), range(3), range(3)))
STEADY, ERRATIC = "Steady", ["Erratic 1", "Erratic 2"]


def fits(tv, mobile, links):
    return 8 * tv + 10 * mobile + (5 if tv and mobile else 0) <= 30 and links <= 2


def fingerprint():
    """Every row of every table but the log's."""
    models = [model for app in ("auction", "bidding", "assignment") for model in apps.get_app_config(app).get_models()]
    tables = [model._meta.db_table for model in models if model.__name__ != "LogEntry"]
    rows = " UNION ALL ".join(f"SELECT md5(t::text) FROM {table} t" for table in tables)
    with connection.cursor() as cursor:
        cursor.execute(rows)
        return Counter(cursor.fetchall())


class Game:
    """One bidder has fixed values and always picks its best package; the others, and the auctioneer, act at random."""

    def __init__(self, rules, seed):
        text = SPECTRUM + "".join(f'{key} = "{value}"\n' for key, value in rules.items())
        self.table = Table.started(text, dict.fromkeys([STEADY, *ERRATIC], 9), seed=seed)
        self.award, self.chance, self.seen = self.table.auction.award, random.Random(seed), Counter()
        self.second_official = self.table.add_user(Role.AUCTIONEER)
        self.trusts_steady = rules["activity"] != "points"
        self.values = {
            package: 5 * round(self.award.reserve_of(package) * self.chance.uniform(1.5, 4) / 5)
            for package in PACKAGES
            if permitted(self.award, STEADY, package) and self.award.points_of(package) <= 9
        }

    def attempt(self, move, *args, **kwargs):
        before = fingerprint()
        try:
            move(*args, **kwargs)
        except Refusal:
            assert fingerprint() == before
            self.seen["refused"] += 1
            return False
        self.seen[move.__name__] += 1
        return True

    def random_move(self, round_):
        table, chance, why = self.table, self.chance, {"reason": "At random"}
        name, package, official = chance.choice(ERRATIC), chance.choice(PACKAGES), table.auctioneer
        any_round, bidder = chance.choice(list(table.auction.rounds.all())), table.bidders[name]
        prices = tuple(price + chance.choice([0, 0, 5, 7, 900]) for price in round_.prices)
        rows = [PackageBid(chance.choice(PACKAGES), chance.randrange(0, 900, 5)) for _ in range(2)]
        moves = [
            (8, clock_rounds.place_clock_bid, (table.users[name], any_round, package), {}),
            (2, clock_rounds.place_clock_bid, (official, round_, package), {}),
            (4, place_supplementary_bids, (table.users[name], round_, rows), {}),
            (4, clock_rounds.set_prices, (official, round_, prices), why),
            (1, clock_rounds.end_clock, (official, round_), why),
            (2, rounds.close_round, (official, any_round), why),
            (3, rounds.pause_round, (official, any_round), why),
            (1, rounds.resume_round, (table.users[name], round_), why),
            (1.5, powers.void_round, (official, any_round), why),
            (0.7, powers.exclude_bidder, (official, bidder), {"bids_stand": chance.random() < 0.5, **why}),
            (2, powers.restore_extension, (official, bidder), why),
            (1, powers.call_deposits, (official, table.auction), {"percent": 1, "due_at": clock.now() + HOUR, **why}),
            (1, record_deposit, (official, bidder, chance.randint(-1, 5)), {"reference": "More"}),
        ]
        [(_, move, args, kwargs)] = chance.choices(moves, [weight for weight, *_ in moves])
        self.attempt(move, *args, **kwargs)

    def progress(self, round_):
        table = self.table
        if round_.state == RoundState.DRAFT:
            table.open()
        elif round_.state == RoundState.PAUSED:
            rounds.resume_round(table.auctioneer, round_, reason="Carry on")
        elif awaited := sorted(seat.bidder.name for seat in awaited_seats(round_)):
            if STEADY in awaited:
                self.steady_bid(round_)
            elif self.chance.random() < 0.15:
                rounds.move_deadline(table.auctioneer, round_, clock.now(), reason="Time is up")
                self.seen["extension"] += bool(table.expire().extended_until)
            else:
                for name in awaited:
                    self.erratic_bid(round_, name)
        else:
            table.close()

    def steady_bid(self, round_):
        user, history = self.table.users[STEADY], clock_history(self.table.auction, self.table.bidders[STEADY])
        if round_.kind == RoundKind.SUPPLEMENTARY:
            rows = [PackageBid(package, self.values[package]) for package in dict(history.bids())]
            if not self.attempt(place_supplementary_bids, user, round_, rows):
                assert not self.trusts_steady
                place_supplementary_bids(user, round_, [])
            return
        for package in sorted(self.values, key=lambda package: dot(round_.prices, package) - self.values[package]):
            if self.attempt(clock_rounds.place_clock_bid, user, round_, package):
                self.seen["above eligibility"] += self.award.points_of(package) > history.eligibility
                return
            assert not self.trusts_steady

    def erratic_bid(self, round_, name):
        table, bidder = self.table, self.table.bidders[name]
        if round_.kind == RoundKind.SUPPLEMENTARY:
            place_supplementary_bids(table.users[name], round_, [])
            return
        eligibility = round_.seats.get(bidder=bidder).eligibility
        package = self.chance.choice([p for p in self.values if self.award.points_of(p) <= eligibility])
        if self.chance.random() < 0.1:
            content = clock_content(self.award, round_.price_vector, package)
            proxy = proxies.enter_proxy_bid(table.auctioneer, round_, bidder, content, reason="Line down")
            assert not self.attempt(proxies.approve_proxy_bid, table.auctioneer, proxy, reason="My own")
            assert self.attempt(proxies.approve_proxy_bid, self.second_official, proxy, reason="Heard it")
        else:
            clock_rounds.place_clock_bid(table.users[name], round_, package)

    def play(self):
        while (round_ := self.table.round).state != RoundState.CLOSED:
            if self.chance.random() < 0.4:
                self.random_move(round_)
            else:
                self.progress(round_)
            if self.table.round != round_:
                self.check_rounds()

    def check_rounds(self):
        auction = self.table.auction
        standing = list(auction.rounds.filter(void=False).prefetch_related("seats"))
        ended_early = {entry["round"] for entry in self.table.log("clock.ended")}
        for this, following in zip(closed_clock_rounds(auction), standing[1:], strict=False):
            assert fits(*this.demand) == (not any(this.excess))
            if following.kind != RoundKind.CLOCK:
                called_off = {
                    str(pk) for pk in auction.rounds.filter(number=following.number).values_list("pk", flat=True)
                }
                assert not any(this.excess) or called_off & ended_early
                continue
            assert any(this.excess)
            for before, after, over in zip(this.prices, following.prices, this.excess, strict=True):
                assert before < after <= 2 * before if over else after == before
            had = {seat.bidder_id: seat.eligibility for seat in this.seats.all()}
            assert all(seat.eligibility <= had[seat.bidder_id] for seat in following.seats.all())

    def void_and_replay(self):
        """Void the last clock round and what followed, then make the same bids and decisions again."""
        table, auction = self.table, self.table.auction
        played = list(auction.rounds.filter(void=False))[-2:]
        bids = list(standing_bids(auction).filter(round__in=played))
        powers.void_round(table.auctioneer, played[0], reason="Run again")
        for old in played:
            if table.round.kind != old.kind:
                clock_rounds.end_clock(table.auctioneer, table.round, reason="As before")
            round_ = table.open()
            assert round_.prices == old.prices
            for bid in (bid for bid in bids if bid.round_id == old.pk):
                rows, user = package_bids(self.award, bid.content), table.users[bid.bidder.name]
                if old.kind == RoundKind.CLOCK:
                    clock_rounds.place_clock_bid(user, round_, rows[0].package)
                else:
                    place_supplementary_bids(user, round_, rows)
            while table.round == round_ and table.round.state == RoundState.OPEN:
                rounds.move_deadline(table.auctioneer, round_, clock.now(), reason="Nobody else bid")
                table.expire()


def play_and_replay(rules):
    game = Game(rules, seed=" ".join(rules.values()))
    game.play()
    auction = game.table.refresh().auction
    assert auction.stage == Stage.PRINCIPAL
    if not auction.bidders.filter(excluded=True).exists():
        outcome = solve(principal_problem(auction))
        game.void_and_replay()
        game.check_rounds()
        assert solve(principal_problem(auction)) == outcome
        game.seen["replayed"] += 1
    assert_verifies(auction)
    return game.seen


@pytest.mark.parametrize(("activity", "cap"), ACTIVITY_AND_CAP)
def test_random_play_keeps_the_invariants(activity, cap):
    seen = Counter()
    for choices in product(*OTHER_OPTIONS.values()):
        with transaction.atomic():
            seen += play_and_replay(
                {"activity": activity, "cap": cap, **dict(zip(OTHER_OPTIONS, choices, strict=True))}
            )
            transaction.set_rollback(True)
    assert seen.keys() >= {"refused", "replayed", "extension", "void_round", "exclude_bidder", "approve_proxy_bid"}
    assert ("above eligibility" in seen) == (activity != "points")
