"""The assignment rules by listing every order of the runs. It shares no logic with the engine."""

from itertools import combinations, groupby, permutations

from tests.wdp_core.brute_force import is_layout
from tests.wdp_core.core_by_faces import prices_by_trying_every_face
from wdp_core.core_prices import Constraint, Payer
from wdp_core.draw import Draw
from wdp_core.spectrum import PlacedCategory, Run


def all_plans(spectrum, band, holdings):
    """Each plan maps a winner to its runs. In a placed band every kHz is tried, so keep those narrow."""
    limit = next((limit for limit in spectrum.limits if limit.id == band), None)
    shared = {c for each in spectrum.limits if each.blocks for c in spectrum.counts(each.weights)}
    wanted, unbroken = [], set()
    for i, category in enumerate(spectrum.categories):
        if isinstance(category, PlacedCategory):
            width = category.lot_khz * (category.band == band)
        else:
            width = limit.weights[i] if limit else int(category.id == band and category.id not in shared)
        if width and getattr(category, "contiguous", True):
            unbroken.add(category.id)
            wanted += [(winner, category.id, lots[i] * width) for winner, lots in holdings.items() if lots[i]]
        elif width:
            wanted += [(winner, category.id, width) for winner, lots in holdings.items() for _ in range(lots[i])]

    placed = next((each for each in spectrum.bands if each.id == band), None)
    if placed:
        bottom, top = placed.from_khz, placed.to_khz
    else:
        bottom, top = 0, len(limit.blocks) if limit else spectrum.categories[spectrum.index[band]].supply

    def pack(order, *, upwards):
        runs = []
        for _, category, width in order:
            if upwards:
                starts = range(runs[-1].end if runs else bottom, top - width + 1)
            else:
                starts = range((runs[-1].start if runs else top) - width, bottom - 1, -1)
            tried = (Run(category, start, start + width) for start in starts)
            runs.append(next((run for run in tried if not placed or is_layout(spectrum, [*runs, run])), None))
            if runs[-1] is None:
                return None
        return runs

    plans = set()
    for order in set(permutations(wanted)):
        stretches = [category for category, _ in groupby(each[1] for each in order) if category in unbroken]
        if len(stretches) > len(set(stretches)) or not (low := pack(order, upwards=True)):
            continue
        high = pack(order[::-1], upwards=False)[::-1]
        for spare in range(len(order) + 1):
            plan = {}
            for (winner, _, _), run in zip(order, low[:spare] + high[spare:], strict=True):
                plan[winner] = (*plan.get(winner, ()), run)
            plans.add(tuple(sorted(plan.items())))
    return [dict(plan) for plan in sorted(plans)]


def options_of(plans):
    return {winner: {plan[winner] for plan in plans} for winner in plans[0]}


def worth(plan, bids, without=()):
    return sum(bids.get(winner, {}).get(option, 0) for winner, option in plan.items() if winner not in without)


def winning_plan(plans, bids, band, seed):
    draw = Draw(seed, f"assignment:{band}")
    order = sorted(plans[0], key=draw.bidder_rank)
    best = max(worth(plan, bids) for plan in plans)
    tied = [plan for plan in plans if worth(plan, bids) == best]
    return min(tied, key=lambda plan: [draw.choice_rank(w, [list(run) for run in plan[w]]) for w in order])


def opportunity_costs(plans, bids, won):
    coalitions = (frozenset(each) for size in range(1, len(won) + 1) for each in combinations(won, size))
    return {c: max(worth(plan, bids, c) for plan in plans) - worth(won, bids, c) for c in coalitions}


def prices(plans, bids, won):
    """The Vickrey prices and the exact core prices."""
    costs = opportunity_costs(plans, bids, won)
    vickrey = {winner: costs[frozenset({winner})] for winner in won}
    beyond = [Constraint(c, cost) for c, cost in costs.items() if cost > sum(vickrey[winner] for winner in c)]
    if not beyond:
        return vickrey, vickrey
    payers = {winner: Payer(0, worth({winner: won[winner]}, bids), vickrey[winner]) for winner in won}
    return vickrey, prices_by_trying_every_face(payers, beyond)
