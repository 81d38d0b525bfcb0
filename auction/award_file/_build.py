"""The Award that a document describes, once its references hold."""

from auction.award import Award, GroupNeed, Minimum, Reservation, Rules, SpectrumCap, UnmixedGroups
from auction.award_file._document import Document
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
from wdp_core.spectrum import Band, Category, Limit, PlacedCategory, PlainCategory, Separation, Spectrum, Vector, mhz


def build(document: Document) -> Award:
    categories = [table for _, table in document.each("category", CategoryTable)]
    spectrum = _spectrum(document, categories)
    return Award(
        **dict(document.head),
        spectrum=spectrum,
        reserves=tuple(table.reserve for table in categories),
        points=tuple(table.points for table in categories),
        rules=Rules(**{key: value for key, value in document.rules if key != "vector_budget"}),
        caps=tuple(_cap(table, n, categories) for n, (_, table) in enumerate(document.each("cap", CapTable), 1)),
        reservations=tuple(Reservation(c.id, tuple(c.reserved_for)) for c in categories if c.reserved_for),
        minimums=(
            *(Minimum(tuple(m.categories) or spectrum.ids, m.lots) for _, m in document.each("minimum", MinimumTable)),
            *(Minimum((table.id,), table.min_lots) for table in categories if table.min_lots > 1),
        ),
        needs=tuple(GroupNeed(table.group, table.needs) for _, table in document.each("need", NeedTable)),
        unmixed=tuple(UnmixedGroups(tuple(table.groups)) for _, table in document.each("unmixed", UnmixedTable)),
    )


def limit_id(table: LimitTable, number: int) -> str:
    return table.id or f"limit-{number}"


def covers(cap: CapTable, category: CategoryTable) -> bool:
    """Whether a cap in MHz counts this category."""
    in_band = isinstance(category, PlacedTable) and category.band in cap.bands
    return in_band or category.id in cap.categories or not (cap.bands or cap.categories)


def build_band(table: BandTable) -> Band:
    below, above = (tuple(sorted(guards.items())) for guards in (table.guards_below, table.guards_above))
    return Band(table.id, table.from_khz, table.to_khz, below, above, tuple(table.group_order))


def build_placed(table: PlacedTable, band: Band) -> PlacedCategory:
    return PlacedCategory(
        id=table.id,
        band=table.band,
        group=table.group,
        lot_khz=table.lot_khz,
        from_khz=band.from_khz if table.from_khz is None else table.from_khz,
        to_khz=band.to_khz if table.to_khz is None else table.to_khz,
        raster_khz=table.raster_khz,
        contiguous=table.contiguous,
        licensee_gap_khz=table.licensee_gap_khz,
        duplex_khz=table.duplex_khz,
    )


def _spectrum(document: Document, tables: list[CategoryTable]) -> Spectrum:
    bands = {table.id: build_band(table) for _, table in document.each("band", BandTable)}
    categories: list[Category] = []
    for table in tables:
        if isinstance(table, PlacedTable):
            categories.append(build_placed(table, bands[table.band]))
        elif isinstance(table, PlainTable):
            categories.append(PlainCategory(table.id, table.supply or len(table.blocks), tuple(table.blocks)))
    return Spectrum(
        categories=tuple(categories),
        bands=tuple(bands.values()),
        separations=tuple(
            Separation((table.groups[0], table.groups[1]), table.khz)
            for _, table in document.each("separation", SeparationTable)
        ),
        limits=tuple(
            Limit(limit_id(table, number), _weights(table.weights, tables), table.max, _block_names(table))
            for number, (_, table) in enumerate(document.each("limit", LimitTable), 1)
        ),
        vector_budget=document.rules.vector_budget,
    )


def _weights(weights: dict[str, int], categories: list[CategoryTable]) -> Vector:
    return tuple(weights.get(category.id, 0) for category in categories)


def _block_names(table: LimitTable) -> tuple[str, ...]:
    if isinstance(table.blocks, list):
        return tuple(table.blocks)
    return tuple(str(block + 1) for block in range(table.max if table.blocks is True else table.blocks))


def _cap(table: CapTable, number: int, categories: list[CategoryTable]) -> SpectrumCap:
    if table.max_khz is None:
        return SpectrumCap(
            name=table.name or f"cap {number}",
            weights=_weights(table.weights or {}, categories),
            max=table.max or 0,
            bidder=table.bidder,
            holdings=tuple(sorted(table.holdings.items())),
        )
    return SpectrumCap(
        name=table.name or f"{mhz(table.max_khz)} MHz cap",
        weights=tuple(_licensed_khz(category) if covers(table, category) else 0 for category in categories),
        max=table.max_khz,
        in_khz=True,
        bidder=table.bidder,
        holdings=tuple(sorted(table.holdings_khz.items())),
    )


def _licensed_khz(category: CategoryTable) -> int:
    if isinstance(category, PlacedTable):
        return category.lot_khz * (2 if category.duplex_khz else 1)
    return (category.lot_khz or 0) if isinstance(category, PlainTable) else 0
