from typing import Any

import numpy as np
from numpy.typing import NDArray

NEVER: int

class TooManyRows(Exception): ...
class TooMuchWork(Exception): ...

class Enumeration:
    @property
    def rows(self) -> int: ...
    def __init__(
        self,
        *,
        low: NDArray[np.int64],
        high: NDArray[np.int64],
        raster: NDArray[np.int64],
        kind: NDArray[np.int64],
        contiguous: NDArray[np.int64],
        first_length: NDArray[np.int64],
        lengths: NDArray[np.int64],
        first_start: NDArray[np.int64],
        last_start: NDArray[np.int64],
        distance: NDArray[np.int64],
        most_rows: int,
        most_cells: int,
        most_work: int,
    ) -> None: ...
    def order_of_last_row(self) -> list[int]: ...
    def finish(self, vectors: NDArray[np.signedinteger[Any]], headroom: NDArray[np.signedinteger[Any]]) -> None: ...

def rows_within(
    vectors: NDArray[np.signedinteger[Any]],
    headroom: NDArray[np.signedinteger[Any]],
    tops: NDArray[np.int64],
    filled: list[int],
) -> NDArray[np.intp]: ...
