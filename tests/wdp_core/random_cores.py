"""Seeded winners, and coalitions that each ask for much of what their members bid."""

from wdp_core.core_prices import Constraint, Payer


def random_core(rng, winners, coalitions, top):
    payers = {}
    for i in range(winners):
        bid = rng.randint(top // 3, top)
        weight = rng.choice([1, 1, 2, 7, rng.randint(1, top)])
        payers[f"W{i}"] = Payer(rng.choice([0, rng.randint(0, bid)]), bid, rng.randint(0, bid // 2), weight)
    constraints = []
    for _ in range(coalitions):
        members = rng.sample(sorted(payers), rng.randint(min(2, winners), min(winners, 12)))
        most = sum(payers[name].bid for name in members)
        constraints.append(Constraint(frozenset(members), rng.randint(most // 2, most - most // 8)))
    return payers, constraints
