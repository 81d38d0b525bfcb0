"""The tables of an award file and their keys. A key that the file gives in MHz is held in kHz."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from auction.award import Rules
from auction.award_file._values import (
    MAX_WEIGHT,
    Amount,
    Blocks,
    Description,
    Khz,
    Lots,
    Name,
    Names,
    Percent,
    PositiveAmount,
    PositiveKhz,
    Seconds,
    Timezone,
    Weight,
    whole,
)
from wdp_core.problem import MAX_BIDS
from wdp_core.spectrum import DEFAULT_VECTOR_BUDGET

MAX_VECTOR_BUDGET = 50_000_000


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)

    @classmethod
    def file_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]


class HeadTable(Table):
    name: Name = "Untitled award"
    currency: Name = "GBP"
    description: Description = ""
    timezone: Timezone = "UTC"


class RulesTable(Table):
    price_unit: PositiveAmount = Rules.price_unit
    deposit_per_point: PositiveAmount = Rules.deposit_per_point
    max_points: PositiveAmount | None = Rules.max_points
    activity: Literal["points", "revealed-preference", "garp"] = Rules.activity
    disclosure: Literal["aggregate", "excess", "prices-only"] = Rules.disclosure
    extensions: Annotated[int, whole(0, 1_000)] = Rules.extensions
    extension_seconds: Seconds = Field(default=Rules.extension_seconds, alias="extension_minutes")
    increment: Literal["flat", "scaled"] = Rules.increment
    increment_percent: Percent = Rules.increment_percent
    least_increment_percent: Percent = Rules.least_increment_percent
    greatest_increment_percent: Percent = Rules.greatest_increment_percent
    max_packages: Annotated[int, whole(1, MAX_BIDS)] = Rules.max_packages
    cap: Literal["relative", "absolute", "revealed-preference"] = Rules.cap
    reserve: Literal["floor", "reserve-bidder"] = Rules.reserve
    core_weights: Literal["equal", "reserve"] = Rules.core_weights
    vector_budget: Annotated[int, whole(1, MAX_VECTOR_BUDGET)] = DEFAULT_VECTOR_BUDGET


class BandTable(Table):
    id: Name
    from_khz: Khz = Field(alias="from_mhz")
    to_khz: PositiveKhz = Field(alias="to_mhz")
    guards_below: dict[Name, Khz] = Field(default={}, alias="guard_below_mhz")
    guards_above: dict[Name, Khz] = Field(default={}, alias="guard_above_mhz")
    group_order: Names = []


class CategoryTable(Table):
    id: Name
    reserve: Amount = 0
    points: Weight = 1
    reserved_for: Names = []
    min_lots: Lots = 1


class PlainTable(CategoryTable):
    supply: Lots | None = None
    blocks: Names = []
    lot_khz: PositiveKhz | None = Field(default=None, alias="lot_mhz")


class PlacedTable(CategoryTable):
    band: Name
    group: Name = "general"
    lot_khz: PositiveKhz = Field(alias="lot_mhz")
    from_khz: Khz | None = Field(default=None, alias="from_mhz")
    to_khz: PositiveKhz | None = Field(default=None, alias="to_mhz")
    raster_khz: PositiveKhz = Field(default=1, alias="raster_mhz")
    contiguous: bool = True
    licensee_gap_khz: Khz = Field(default=0, alias="licensee_gap_mhz")
    duplex_khz: Khz = Field(default=0, alias="duplex_mhz")


class SeparationTable(Table):
    groups: Names
    khz: Khz = Field(alias="mhz")


class LimitTable(Table):
    id: Name | None = None
    weights: dict[Name, Weight]
    max: Annotated[int, whole(1, MAX_WEIGHT)]
    blocks: Blocks = False


class CapTable(Table):
    name: Name | None = None
    weights: dict[Name, Weight] | None = None
    max: Weight | None = None
    holdings: dict[Name, Weight] = {}
    max_khz: Khz | None = Field(default=None, alias="max_mhz")
    bands: Names = []
    categories: Names = []
    holdings_khz: dict[Name, Khz] = Field(default={}, alias="holdings_mhz")
    bidder: Name | None = None


class MinimumTable(Table):
    lots: Lots
    categories: Names = []


class NeedTable(Table):
    group: Name
    needs: Name


class UnmixedTable(Table):
    groups: Names


LISTS: dict[str, type[Table]] = {
    "band": BandTable,
    "category": PlainTable,
    "separation": SeparationTable,
    "limit": LimitTable,
    "cap": CapTable,
    "minimum": MinimumTable,
    "need": NeedTable,
    "unmixed": UnmixedTable,
}
"""The tables that may repeat. A category with a key that only placed ones have is a PlacedTable instead."""
