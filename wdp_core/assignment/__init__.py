"""The assignment stage: each winner's options in a band, the winning plan and the additional prices.

A "band" here is a band of placed categories, or a row of blocks named after its plain category or its limit.
"""

from wdp_core.assignment._options import options
from wdp_core.assignment._outcome import BandOutcome, Placement, assign
from wdp_core.assignment._site import Option, bands_to_assign, describe_run, row_blocks

__all__ = [
    "BandOutcome",
    "Option",
    "Placement",
    "assign",
    "bands_to_assign",
    "describe_run",
    "options",
    "row_blocks",
]
