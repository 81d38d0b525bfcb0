"""Every category has room for a lot, and no block or MHz can be licensed twice."""

from auction._input import MAX_LOTS, quoted
from auction.award_file._build import build_band, build_placed
from auction.award_file._document import Document
from auction.award_file._lines import KeyPath
from auction.award_file._tables import BandTable, LimitTable, PlacedTable, PlainTable, SeparationTable
from wdp_core.spectrum import Band, PlacedCategory, Separation, Spectrum, mhz

_MAX_SHARED_BLOCKS = 100_000


def check_room(document: Document) -> None:
    bands = _sound_bands(document)
    placed = {
        path: build_placed(table, bands[table.band])
        for path, table in document.each("category", PlacedTable)
        if table.band in bands
    }
    separations = [table for _, table in document.each("separation", SeparationTable) if len(table.groups) == 2]
    spectrum = Spectrum(
        categories=tuple(placed.values()),
        bands=tuple(bands.values()),
        separations=tuple(Separation((table.groups[0], table.groups[1]), table.khz) for table in separations),
    )
    for path, category in placed.items():
        _check_spacing(document, path, category)
        _check_range(document, path, category, spectrum)
    _check_twins(document, placed, spectrum)
    _check_supplies(document)
    _check_limits(document)


def _placed_lots(spectrum: Spectrum, category: PlacedCategory) -> int:
    low, high = spectrum.usable_range(category)
    low += (category.from_khz - low) % category.raster_khz
    return max(0, (high - low) // category.lot_khz)


def _span(low: int, high: int) -> str:
    return f"{mhz(low)}–{mhz(high)} MHz"


def _sound_bands(document: Document) -> dict[str, Band]:
    used = {table.band for _, table in document.each("category", PlacedTable)}
    declared = {table.id for _, table in document.each("band", BandTable)}
    bands: dict[str, Band] = {}
    highest: tuple[KeyPath, BandTable] | None = None
    for path, band in sorted(document.each("band", BandTable), key=lambda entry: entry[1].from_khz):
        if band.id not in used and used <= declared and not document.faulty_names:
            document.fault(path, "no category is in this band")
        if band.to_khz <= band.from_khz:
            document.fault((*path, "to_mhz"), f"must be above from_mhz, which is {mhz(band.from_khz)}")
            continue
        if highest and band.from_khz < highest[1].to_khz:
            other = f"{_span(highest[1].from_khz, highest[1].to_khz)} of {document.mention(highest[0])}"
            document.fault((*path, "from_mhz"), f"the band overlaps {other}; categories that compete go in one band")
        if not highest or band.to_khz > highest[1].to_khz:
            highest = path, band
        bands[band.id] = build_band(band)
    return bands


def _check_spacing(document: Document, path: KeyPath, category: PlacedCategory) -> None:
    for key, khz in (("lot_mhz", category.lot_khz), ("licensee_gap_mhz", category.licensee_gap_khz)):
        if khz % category.raster_khz:
            document.fault((*path, "raster_mhz"), f"{mhz(category.raster_khz)} must divide {key}, which is {mhz(khz)}")
    if category.licensee_gap_khz and not category.contiguous:
        document.fault((*path, "licensee_gap_mhz"), "cannot be used with contiguous = false")


def _check_range(document: Document, path: KeyPath, category: PlacedCategory, spectrum: Spectrum) -> None:
    band = spectrum.band(category.band)
    ends = {"from_mhz": category.from_khz, "to_mhz": category.to_khz}
    if outside := [key for key, khz in ends.items() if not band.from_khz <= khz <= band.to_khz]:
        for key in outside:
            cause = f"{mhz(ends[key])} is outside the band {quoted(band.id)}, {_span(band.from_khz, band.to_khz)}"
            document.fault((*path, key), cause)
    elif category.to_khz <= category.from_khz:
        document.fault((*path, "to_mhz"), f"must be above from_mhz, which is {mhz(category.from_khz)}")
    elif not (lots := _placed_lots(spectrum, category)):
        cause = f"no lot of {mhz(category.lot_khz)} MHz has room in {_span(*ends.values())}"
        if category.to_khz - category.from_khz >= category.lot_khz:
            raster = " and raster_mhz" * (category.raster_khz > 1)
            cause += f", given the band's edge guards for {quoted(category.group)}{raster}"
        document.fault((*path, "lot_mhz"), cause)
    elif lots > MAX_LOTS:
        document.fault((*path, "lot_mhz"), f"{lots:,} lots would fit, and a category may have at most {MAX_LOTS:,}")


def _check_twins(document: Document, placed: dict[KeyPath, PlacedCategory], spectrum: Spectrum) -> None:
    """Twins lie where nothing else can, so that fitting the lower halves fits them too."""
    separations = {frozenset(separation.groups): separation.khz for separation in spectrum.separations}
    for path, category in placed.items():
        low, high = category.from_khz + category.duplex_khz, category.to_khz + category.duplex_khz
        for other_path, other in placed.items() if category.duplex_khz else ():
            if other.group == category.group:
                distance = spectrum.distance(category, other)
            else:
                distance = separations.get(frozenset((category.group, other.group)), 0)
            shifts = {0} if other.duplex_khz == category.duplex_khz else {0, other.duplex_khz}
            near = [s for s in shifts if low - distance < other.to_khz + s and other.from_khz + s < high + distance]
            if near:
                start, end = other.from_khz + min(near), other.to_khz + min(near)
                clash = "overlap" if low < end and start < high else f"come within {mhz(distance)} MHz of"
                whose = "this category" if other is category else document.mention(other_path)
                what = f"the {'twins' if min(near) else 'range'} of {whose}, {_span(start, end)}"
                document.fault((*path, "duplex_mhz"), f"the twins, at {_span(low, high)}, {clash} {what}")
                break


def _check_supplies(document: Document) -> None:
    for path, table in document.each("category", PlainTable):
        if table.blocks and table.supply not in (None, len(table.blocks)):
            document.fault((*path, "blocks"), f"names {len(table.blocks)} blocks, but supply is {table.supply}")
        elif not table.blocks and table.supply is None:
            document.fault(path, "needs a supply, or blocks, or a band")


def _check_limits(document: Document) -> None:
    rows = {table.id: (*path, "blocks") for path, table in document.each("category", PlainTable) if table.blocks}
    shared_blocks = 0
    for path, limit in document.each("limit", LimitTable):
        members = {name: weight for name, weight in limit.weights.items() if weight}
        if not members:
            document.fault((*path, "weights"), "must give some category a weight above 0")
        for name, weight in members.items():
            if weight > limit.max:
                document.fault(
                    (*path, "weights", name), f"one lot weighs {weight:,}, so has no room under max = {limit.max:,}"
                )
            if limit.blocks and (first := rows.setdefault(name, (*path, "blocks"))) != (*path, "blocks"):
                cause = f"{quoted(name)} already lies in {document.mention(first)}, and can be in only one row"
                document.fault((*path, "blocks"), cause)
        count = (
            len(limit.blocks) if isinstance(limit.blocks, list) else limit.max if limit.blocks is True else limit.blocks
        )
        shared_blocks += count
        if limit.blocks and count < limit.max:
            document.fault((*path, "blocks"), f"the row has {count:,} blocks, too few for max = {limit.max:,}")
        elif count > MAX_LOTS or (count and shared_blocks > _MAX_SHARED_BLOCKS):
            cause = f"a row may have at most {MAX_LOTS:,} blocks, and all limits together {_MAX_SHARED_BLOCKS:,}"
            document.fault((*path, "blocks"), cause)
