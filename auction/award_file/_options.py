"""Keys that are sound by themselves but contradict each other."""

from auction._input import quoted
from auction.award_file._build import covers
from auction.award_file._document import Document
from auction.award_file._lines import KeyPath
from auction.award_file._tables import CapTable, CategoryTable, NeedTable, PlacedTable, PlainTable, UnmixedTable


def check_options(document: Document) -> None:
    _check_rules(document)
    _check_reserves(document)
    for path, cap in document.each("cap", CapTable):
        _check_cap_keys(document, path, cap)
    _check_needs(document)


def _check_rules(document: Document) -> None:
    rules = document.rules
    if rules.activity != "points" and rules.cap != "revealed-preference":
        cap = f'{document.mention(("rules", "cap"))} is "{rules.cap}"'
        document.fault(("rules", "activity"), f'"{rules.activity}" needs cap = "revealed-preference", but {cap}')
    if rules.least_increment_percent > rules.greatest_increment_percent:
        greatest = document.mention(("rules", "greatest_increment_percent"))
        cause = f"{float(rules.least_increment_percent):.9g} is above {greatest}"
        document.fault(("rules", "least_increment_percent"), f"{cause}, {float(rules.greatest_increment_percent):.9g}")
    fewest = min((table.points for _, table in document.each("category", CategoryTable)), default=0)
    if rules.max_points is not None and rules.max_points < fewest and not document.faulty_names:
        document.fault(("rules", "max_points"), f"no bidder could bid: every category has points of {fewest:,} or more")


def _check_reserves(document: Document) -> None:
    rules = document.rules
    for path, category in document.each("category", CategoryTable):
        if category.reserve % rules.price_unit:
            unit = f"{document.mention(('rules', 'price_unit'))}, {rules.price_unit:,}"
            document.fault((*path, "reserve"), f"{category.reserve:,} is not a multiple of {unit}")
        if rules.core_weights == "reserve" and not category.reserve:
            weights = document.mention(("rules", "core_weights"))
            document.fault((*path, "reserve"), f'must be above 0, because {weights} is "reserve"')


def _check_cap_keys(document: Document, path: KeyPath, cap: CapTable) -> None:
    in_mhz = cap.max_khz is not None
    if not in_mhz and (cap.weights is None or cap.max is None):
        document.fault(path, "needs either max_mhz, or both weights and max")
        return
    for key in ("weights", "max", "holdings") if in_mhz else ("bands", "categories", "holdings_khz"):
        if key in cap.model_fields_set:
            cause = f"cannot be used with {'max_mhz' if in_mhz else 'max'}: a cap counts either MHz or weights"
            document.fault((*path, key.replace("khz", "mhz")), cause)
    for bidder in (*cap.holdings, *cap.holdings_khz):
        if cap.bidder not in (None, bidder):
            cause = f"{quoted(bidder)} is not under this cap, which has bidder = {quoted(cap.bidder)}"
            document.fault((*path, "holdings_mhz" if in_mhz else "holdings"), cause)
    if not in_mhz and not any((cap.weights or {}).values()):
        document.fault((*path, "weights"), "must give some category a weight above 0")
    for plain_path, plain in document.each("category", PlainTable) if in_mhz else ():
        if plain.lot_khz is None and covers(cap, plain):
            cause = f"{document.mention(plain_path)} has no lot_mhz to count; give it one, or leave it out of the cap"
            document.fault((*path, "max_mhz"), f"{cause} with bands or categories")


def _check_needs(document: Document) -> None:
    bands: dict[str, set[str]] = {}
    for _, category in document.each("category", PlacedTable):
        bands.setdefault(category.group, set()).add(category.band)
    needs: dict[str, set[str]] = {}
    for _, need in document.each("need", NeedTable):
        needs.setdefault(need.group, set()).add(need.needs)
    unmixed = [(path, set(table.groups)) for path, table in document.each("unmixed", UnmixedTable)]
    for path, need in document.each("need", NeedTable):
        if need.needs in bands and not document.faulty_names:
            for band in sorted(bands.get(need.group, set()) - bands[need.needs]):
                cause = f"the band {quoted(band)} has no {quoted(need.needs)}, so nobody could bid for its"
                document.fault((*path, "needs"), f"{cause} {quoted(need.group)}")
        together = _with_all_it_needs(need.needs, needs) | {need.group}
        for other, groups in unmixed:
            if len(clash := together & groups) > 1:
                names = " and ".join(map(quoted, sorted(clash)[:2]))
                cause = f"a package with {quoted(need.group)} would have to mix {names}"
                document.fault((*path, "needs"), f"{cause}, which {document.mention((*other, 'groups'))} forbids")


def _with_all_it_needs(group: str, needs: dict[str, set[str]]) -> set[str]:
    found, waiting = {group}, [group]
    while waiting:
        new = needs.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
