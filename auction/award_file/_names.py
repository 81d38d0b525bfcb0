"""Every id is distinct, and every reference names something that exists."""

from collections.abc import Collection, Iterable

from auction._input import folded, quoted, suggestion
from auction.award_file._build import limit_id
from auction.award_file._document import Document
from auction.award_file._lines import KeyPath
from auction.award_file._tables import (
    BandTable,
    CapTable,
    CategoryTable,
    LimitTable,
    MinimumTable,
    NeedTable,
    PlacedTable,
    PlainTable,
    SeparationTable,
    UnmixedTable,
)


def check_names(document: Document) -> None:
    _check_ids(document)
    _check_group_references(document)
    _check_lot_references(document)


def _check_ids(document: Document) -> None:
    categories = [((*path, "id"), table.id) for path, table in document.each("category", CategoryTable)]
    _distinct(document, categories)
    for path, name in categories:
        if folded(name) in ("bidder", "amount"):
            document.fault(path, f"{quoted(name)} is already a column of every bids file; choose another id")
    # Assignment knows a band, a shared row and a plain category's own row all by one kind of id.
    limits = list(document.each("limit", LimitTable))
    shared = {name for _, limit in limits if limit.blocks for name, weight in limit.weights.items() if weight}
    plain = {folded(t.id): ((*p, "id"), t.id) for p, t in document.each("category", PlainTable) if t.id not in shared}
    bands = [((*path, "id"), table.id) for path, table in document.each("band", BandTable)]
    rows = [((*path, "id"), limit_id(table, number)) for number, (path, table) in enumerate(limits, 1)]
    _distinct(document, [*plain.values(), *bands, *rows])
    groups: dict[str, KeyPath] = {}
    for path, table in document.each("category", PlacedTable):
        groups.setdefault(table.group, (*path, "group"))
    _distinct(document, [(path, group) for group, path in groups.items()])


def _distinct(document: Document, names: Iterable[tuple[KeyPath, str]]) -> None:
    seen: dict[str, tuple[KeyPath, str]] = {}
    for path, name in names:
        first_path, first = seen.setdefault(folded(name), (path, name))
        if first_path != path:
            clash = (
                "is already taken by" if first == name else f"differs only in case or spacing from {quoted(first)} of"
            )
            document.fault(path, f"{quoted(name)} {clash} {document.mention(first_path)}")


def _check_group_references(document: Document) -> None:
    known = {table.group for _, table in document.each("category", PlacedTable)}

    def refer(path: KeyPath, names: Iterable[str]) -> None:
        _refer(document, path, names, known, "no category is in the group")

    for path, band in document.each("band", BandTable):
        refer((*path, "guard_below_mhz"), band.guards_below)
        refer((*path, "guard_above_mhz"), band.guards_above)
        refer((*path, "group_order"), band.group_order)
    pairs: dict[frozenset[str], KeyPath] = {}
    for path, separation in document.each("separation", SeparationTable):
        refer((*path, "groups"), separation.groups)
        if len(separation.groups) != 2:
            document.fault((*path, "groups"), f"must name two groups, not {len(separation.groups)}")
        elif (first := pairs.setdefault(frozenset(separation.groups), path)) != path:
            document.fault((*path, "groups"), f"these groups already have {document.mention(first)}")
    for path, need in document.each("need", NeedTable):
        refer((*path, "group"), [need.group])
        refer((*path, "needs"), [need.needs])
        if need.group == need.needs:
            document.fault((*path, "needs"), "must be another group than the one that needs it")
    for path, unmixed in document.each("unmixed", UnmixedTable):
        refer((*path, "groups"), unmixed.groups)
        if len(unmixed.groups) < 2:
            document.fault((*path, "groups"), "must name at least two groups")


def _check_lot_references(document: Document) -> None:
    bands = {table.id for _, table in document.each("band", BandTable)}
    categories = {table.id for _, table in document.each("category", CategoryTable)}
    placed = {table.id for _, table in document.each("category", PlacedTable)}

    def refer(path: KeyPath, names: Iterable[str]) -> None:
        _refer(document, path, names, categories, "there is no category")

    for path, category in document.each("category", PlacedTable):
        _refer(document, (*path, "band"), [category.band], bands, "there is no band")
    for path, limit in document.each("limit", LimitTable):
        refer((*path, "weights"), limit.weights)
        for name in sorted(placed.intersection(limit.weights)):
            document.fault((*path, "weights", name), "a limit is for plain categories, and this one has a band")
    for path, cap in document.each("cap", CapTable):
        refer((*path, "weights"), cap.weights or ())
        refer((*path, "categories"), cap.categories)
        _refer(document, (*path, "bands"), cap.bands, bands, "there is no band")
    for path, minimum in document.each("minimum", MinimumTable):
        refer((*path, "categories"), minimum.categories)


def _refer(document: Document, path: KeyPath, names: Iterable[str], known: Collection[str], absent: str) -> None:
    for name in names:
        if name not in known and name not in document.faulty_names:
            document.fault(path, f"{absent} {quoted(name)}{suggestion(name, sorted(known))}")
