"""Core prices by trying every face of the core. It shares no logic with the engine."""

from fractions import Fraction
from itertools import combinations


def solve_linear(matrix, right):
    rows = [[*map(Fraction, row), Fraction(value)] for row, value in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        pivot = next((r for r in range(i, len(rows)) if rows[r][i]), None)
        if pivot is None:
            return None
        rows[i], rows[pivot] = rows[pivot], rows[i]
        rows[i] = [entry / rows[i][i] for entry in rows[i]]
        for r, row in enumerate(rows):
            if r != i and row[i]:
                rows[r] = [a - row[i] * b for a, b in zip(row, rows[i], strict=True)]
    return [row[-1] for row in rows]


def prices_by_trying_every_face(payers, constraints):
    """The answer is the projection of the Vickrey point on some face, so project on all and keep the best."""
    names = sorted(payers)
    rows = [([int(name in c.winners) for name in names], c.cost) for c in constraints]
    for name, payer in payers.items():
        rows.append(([int(name == other) for other in names], max(payer.floor, payer.vickrey)))
        rows.append(([-int(name == other) for other in names], -payer.bid))
    start, weights = [payers[n].vickrey for n in names], [payers[n].weight for n in names]

    def dot(*vectors):
        return sum(a * b for a, b in zip(*vectors, strict=True))

    def points(faces):
        for face in faces:
            scaled = [[a * w for a, w in zip(row, weights, strict=True)] for row, _ in face]
            gram = [[dot(row, other) for other in scaled] for row, _ in face]
            steps = solve_linear(gram, [level - dot(row, start) for row, level in face])
            if steps is not None:
                point = [v + dot(steps, column) for v, *column in zip(start, *scaled, strict=True)]
                if all(dot(row, point) >= level for row, level in rows):
                    yield point

    least = min(map(sum, points(combinations(rows, len(names)))))
    faces = ([([1] * len(names), least), *face] for k in range(len(names)) for face in combinations(rows, k))
    best = min(points(faces), key=lambda p: sum((x - v) ** 2 / w for x, v, w in zip(p, start, weights, strict=True)))
    return dict(zip(names, best, strict=True))
