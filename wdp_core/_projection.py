"""The point of a polyhedron nearest to a target, by a dual active-set method in whole numbers.

The polyhedron is a box cut by rows "these coordinates add up to at least so much". Rows may be added
between solves, and the next solve goes on from where the last one ended.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from wdp_core.errors import EngineError


class _Row(NamedTuple):
    """`sign` × the sum of the `members` ≥ `sign` × `level`. A side of the box has one member."""

    members: frozenset[int]
    level: int
    sign: int = 1


class _Solution(NamedTuple):
    """A point, and the multipliers of the active rows and of the box's active sides, all times the determinant."""

    point: list[int]
    of_rows: list[int]
    of_sides: dict[int, int]


class _Inverse:
    """The inverse of a positive definite integer matrix, as adjugate ÷ determinant. Every division is exact."""

    def __init__(self) -> None:
        self.determinant = 1
        self._adjugate: list[list[int]] = []

    def times(self, vector: Sequence[int]) -> list[int]:
        entries = [(position, entry) for position, entry in enumerate(vector) if entry]
        return [sum([row[position] * entry for position, entry in entries]) for row in self._adjugate]

    def add_square(self, vector: Sequence[int], weight: int) -> None:
        """Add weight × vector × vectorᵀ to the matrix."""
        image = self.times(vector)
        self._update(self.determinant + weight * _dot(vector, image), image, -weight)

    def append(self, column: Sequence[int], corner: int) -> None:
        image, before = self.times(column), self.determinant
        self._update(corner * before - _dot(column, image), image, 1)
        for row, entry in zip(self._adjugate, image, strict=True):
            row.append(-entry)
        self._adjugate.append([*(-entry for entry in image), before])

    def remove(self, position: int) -> None:
        column = self._adjugate.pop(position)
        for row in self._adjugate:
            del row[position]
        self._update(column.pop(position), column, -1)

    def _update(self, determinant: int, vector: list[int], factor: int) -> None:
        rows: list[list[int]] = []
        for i, row in enumerate(self._adjugate):
            scaled = factor * vector[i]
            pairs = zip(row[i:], vector[i:], strict=True)
            rows.append(
                [above[i] for above in rows] + [(determinant * a + scaled * v) // self.determinant for a, v in pairs]
            )
        self._adjugate, self.determinant = rows, determinant


class Projection:
    """Minimises Σ (x − target)² ÷ weight. The target must lie at or below the box's lowest corner."""

    def __init__(self, target: list[int], weights: list[int], lows: list[int], highs: list[int]) -> None:
        self._target, self._weights = target, weights
        floors = [_Row(frozenset({i}), low) for i, low in enumerate(lows)]
        self._rows = floors + [_Row(frozenset({i}), high, -1) for i, high in enumerate(highs)]
        self._active: list[_Row] = []
        # A coordinate held on a side of the box stays out of the matrix, which so has a line for each active row only.
        self._held = dict(enumerate(floors))
        self._inverse = _Inverse()

    def require(self, members: frozenset[int], level: int) -> None:
        self._rows.append(_Row(members, level))

    def solve(self) -> list[Fraction]:
        """Each row brought in moves the point strictly further from the target, so degenerate rows cannot cycle."""
        while True:
            solution, scale = self._at_target(), self._inverse.determinant
            shortfalls = [row.sign * (row.level * scale - _sum(solution.point, row)) for row in self._rows]
            worst = max(shortfalls, default=0)
            if worst <= 0:
                return [Fraction(coordinate, scale) for coordinate in solution.point]
            entering = self._rows[shortfalls.index(worst)]
            while not self._push(entering, solution):
                solution = self._at_target()

    def _push(self, entering: _Row, base: _Solution) -> bool:
        """Raise the row's multiplier until the row holds (True) or another's reaches zero and that one leaves."""
        pull = [entering.sign * weight * (i in entering.members) for i, weight in enumerate(self._weights)]
        slope = self._nearest(pull, homogeneous=True)
        events = [
            (entering.sign * (entering.level * self._inverse.determinant - _sum(base.point, entering)),
             entering.sign * _sum(slope.point, entering), "holds", 0),
            *((base.of_rows[j], -rate, "row", j) for j, rate in enumerate(slope.of_rows)),
            *((base.of_sides[i], -rate, "side", i) for i, rate in slope.of_sides.items()),
        ]  # fmt: skip
        first = None
        for event in events:
            if event[1] > 0 and (first is None or event[0] * first[1] < first[0] * event[1]):
                first = event
        if first is None:
            raise EngineError("No prices lie in the core: a set of winners would have to pay more than it bid.")
        _, _, kind, position = first
        if kind == "row":
            del self._active[position]
            self._inverse.remove(position)
        elif kind == "side":
            del self._held[position]
            self._inverse.add_square(self._column(position), self._weights[position])
        else:
            self._activate(entering)
        return kind == "holds"

    def _activate(self, row: _Row) -> None:
        if len(row.members) == 1:
            (i,) = row.members
            self._held[i] = row
            self._inverse.add_square(self._column(i), -self._weights[i])
        else:
            free = row.members.difference(self._held)
            column = [sum(self._weights[i] for i in free & other.members) for other in self._active]
            self._inverse.append(column, sum(self._weights[i] for i in free))
            self._active.append(row)

    def _column(self, coordinate: int) -> list[int]:
        return [int(coordinate in row.members) for row in self._active]

    def _at_target(self) -> _Solution:
        return self._nearest(self._target, homogeneous=False)

    def _nearest(self, target: list[int], *, homogeneous: bool) -> _Solution:
        """The nearest point at which all that is active holds with equality; `homogeneous` takes every level as 0."""
        levels, scale = int(not homogeneous), self._inverse.determinant
        start = [levels * self._held[i].level if i in self._held else aim for i, aim in enumerate(target)]
        of_rows = self._inverse.times([levels * row.level - _sum(start, row) for row in self._active])
        lift = [0] * len(target)
        for row, multiplier in zip(self._active, of_rows, strict=True):
            for i in row.members:
                lift[i] += multiplier
        point = [aim * scale + weight * up for aim, weight, up in zip(target, self._weights, lift, strict=True)]
        of_sides = {}
        for i, side in self._held.items():
            of_sides[i] = side.sign * (start[i] * scale - point[i])
            point[i] = start[i] * scale
        return _Solution(point, of_rows, of_sides)


def _sum(point: list[int], row: _Row) -> int:
    return sum(map(point.__getitem__, row.members))


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))
