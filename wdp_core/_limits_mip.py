"""The fewest lots served under limits by integer programming, for demands with too many states to list."""

import time
from collections.abc import Mapping, Sequence

import highspy

from wdp_core.errors import TooLarge
from wdp_core.spectrum import Limit

_SECONDS = 60.0
_TOLERANCE = 1e-9
# Far enough below 1 / tolerance that rounding cannot hide a whole lot.
_LARGEST_LIMIT = 10**7


def fewest_served_by_mip(caps: Mapping[int, int], limits: Sequence[Limit]) -> dict[int, int]:
    """Serving a category last often meets a simple lower bound; only the rest need the solver."""
    weights = {c: [(i, limit.weights[c]) for i, limit in enumerate(limits) if limit.weights[c]] for c in caps}
    overloads = [sum(limit.weights[c] * cap for c, cap in caps.items()) - limit.max for limit in limits]
    floors = {c: max(0, min(cap + -overloads[i] // weight for i, weight in weights[c])) for c, cap in caps.items()}
    fewest = dict(caps)
    for column in caps:
        for crowded, _ in weights[column]:
            if fewest[column] > floors[column]:
                rooms = [limit.max for limit in limits]
                rivals = limits[crowded].weights
                for c in sorted(caps, key=lambda c: (c == column, -rivals[c])):
                    served = min(caps[c], *(rooms[i] // weight for i, weight in weights[c]))
                    fewest[c] = min(fewest[c], served)
                    for i, weight in weights[c]:
                        rooms[i] -= served * weight
    return fewest if fewest == floors else _minimised(caps, limits, fewest, floors)


def _minimised(
    caps: Mapping[int, int], limits: Sequence[Limit], fewest: dict[int, int], floors: Mapping[int, int]
) -> dict[int, int]:
    names = ", ".join(limit.id for limit in limits)
    refusal = TooLarge(
        f"The demand under the limits {names} can be served in too many ways to find its excess exactly."
    )
    if max(limit.max for limit in limits) > _LARGEST_LIMIT:
        raise refusal
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_feasibility_tolerance", _TOLERANCE)
    lots = {column: model.addIntegral(lb=0, ub=cap) for column, cap in caps.items()}
    blockers = {column: [model.addBinary()] for column in caps}
    for column, cap in caps.items():
        model.addConstr(lots[column] >= cap * blockers[column][0])
    for limit in limits:
        weights = {column: limit.weights[column] for column in caps if limit.weights[column]}
        load = model.addIntegral(lb=0, ub=limit.max)
        model.addConstr(model.qsum(weight * lots[column] for column, weight in weights.items()) == load)
        too_full_for = {weight: model.addBinary() for weight in sorted(set(weights.values()))}
        for weight, too_full in too_full_for.items():
            model.addConstr(load >= (limit.max - weight + 1) * too_full)
        for column, weight in weights.items():
            blockers[column].append(too_full_for[weight])
    for reasons in blockers.values():
        model.addConstr(model.qsum(reasons) >= 1)

    deadline = time.monotonic() + _SECONDS
    for column in caps:
        if fewest[column] > floors[column]:
            model.setOptionValue("time_limit", max(0.0, deadline - time.monotonic()))
            model.minimize(lots[column])
            if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                raise refusal
            values = model.getSolution().col_value
            served = {c: round(values[variable.index]) for c, variable in lots.items()}
            if not _is_full(served, caps, limits):
                raise refusal
            fewest = {c: min(fewest[c], served[c]) for c in caps}
    return fewest


def _is_full(served: Mapping[int, int], caps: Mapping[int, int], limits: Sequence[Limit]) -> bool:
    rooms = [(limit, limit.max - sum(limit.weights[c] * lots for c, lots in served.items())) for limit in limits]
    return all(room >= 0 for _, room in rooms) and all(
        lots == caps[c] or any(limit.weights[c] > room for limit, room in rooms) for c, lots in served.items()
    )
