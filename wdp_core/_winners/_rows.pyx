"""Turn bids into sparse rows, and work on a selection of such rows."""

from cpython.number cimport PyNumber_Index
from cpython.object cimport PyObject
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_GET_SIZE
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np


def read(tuple bids, dict owner_of, Py_ssize_t width):
    cdef Py_ssize_t slots = 2
    while slots < 2 * len(bids):
        slots *= 2
    cdef int32_t[::1] table = np.full(slots, -1, np.int32)
    cdef int32_t[::1] owners = np.empty(len(bids), np.int32)
    cdef int64_t[::1] amounts = np.empty(len(bids), np.int64)
    cdef uint64_t[::1] hashes = np.empty(len(bids), np.uint64)
    cdef int64_t[::1] starts = np.zeros(len(bids) + 1, np.int64)
    cdef int32_t[::1] columns = np.empty(min(width, 24) * len(bids) + width, np.int32)
    cdef int64_t[::1] lots = np.empty(columns.shape[0], np.int64)
    cdef int32_t[::1] maybe = np.empty(width + 1, np.int32)
    cdef uint64_t[::1] salts = np.empty(width, np.uint64)
    cdef list kept = []
    cdef tuple package
    cdef object zero = 0
    cdef Py_ssize_t rows = 0, end, column, slot, twin, at, listed_count
    cdef int64_t count, amount
    cdef int32_t owner
    cdef uint64_t mixed
    mixed = 0
    for column in range(width):
        mixed = (mixed ^ mixed >> 29) * 0xD6E8FEB86659FD93ULL + 0x9E3779B97F4A7C15ULL
        salts[column] = mixed
    for bid in bids:
        if not isinstance(bid, tuple) or PyTuple_GET_SIZE(bid) != 3:
            raise TypeError(f"{bid!r} is not a Bid")
        bidder, package = <object>PyTuple_GET_ITEM(bid, 0), tuple(<object>PyTuple_GET_ITEM(bid, 1))
        owner, amount = owner_of[bidder], PyNumber_Index(<object>PyTuple_GET_ITEM(bid, 2))
        if len(package) != width:
            raise ValueError(f"a package of {bidder} has {len(package)} categories, not {width}")
        end = starts[rows]
        if end + width > columns.shape[0]:
            columns, lots = np.resize(columns, 2 * (end + width)), np.resize(lots, 2 * (end + width))
        # Most counts are the interpreter's one zero; passing over those without a branch halves the time.
        listed_count = 0
        for column in range(width):
            maybe[listed_count] = column
            listed_count += PyTuple_GET_ITEM(package, column) != <PyObject *>zero
        mixed = owner
        for at in range(listed_count):
            column = maybe[at]
            count = package[column]
            if count < 0:
                raise ValueError(f"a package of {bidder} has a negative number of lots")
            columns[end], lots[end] = column, count
            end += count != 0
            mixed += <uint64_t>count * salts[column]
        mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 32
        if end == starts[rows]:
            continue
        slot = mixed & (slots - 1)
        while table[slot] >= 0:
            twin = table[slot]
            if hashes[twin] == mixed and owners[twin] == owner and tuple(kept[twin][1]) == package:
                if amount > amounts[twin]:
                    kept[twin], amounts[twin] = bid, amount
                break
            slot = (slot + 1) & (slots - 1)
        else:
            table[slot], owners[rows], amounts[rows], hashes[rows] = rows, owner, amount, mixed
            kept.append(bid)
            rows += 1
            starts[rows] = end
    end = starts[rows]
    return kept, *map(np.asarray, (owners[:rows], amounts[:rows], starts[: rows + 1], columns[:end], lots[:end]))


def weigh(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots, const int64_t[::1] rows,
          const int64_t[::1] weights, int64_t ceiling):
    cdef int64_t[::1] sums = np.empty(rows.shape[0], np.int64)
    cdef Py_ssize_t at, entry
    cdef uint64_t exact, size
    cdef double rough
    with nogil:
        for at in range(rows.shape[0]):
            exact = size = 0
            for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                exact += <uint64_t>weights[columns[entry]] * <uint64_t>lots[entry]
                size |= lots[entry] >> 8 | weights[columns[entry]] >> 55 | exact >> 62
            if size:  # the sum may have wrapped round
                rough = 0
                for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                    rough += <double>weights[columns[entry]] * lots[entry]
                if rough > 9e18:
                    exact = ceiling
            sums[at] = min(exact, <uint64_t>ceiling)
    return np.asarray(sums)


def within(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots, const int64_t[::1] rows,
           const int64_t[::1] most):
    cdef int64_t[::1] kept = np.empty(rows.shape[0], np.int64)
    cdef Py_ssize_t at, entry, count = 0
    cdef int64_t spare
    with nogil:
        for at in range(rows.shape[0]):
            spare = 0
            for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                spare |= most[columns[entry]] - lots[entry]
            kept[count] = rows[at]
            count += spare >= 0
    return np.asarray(kept[:count])


def holding(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots, const int64_t[::1] rows,
            const int64_t[::1] least):
    cdef int64_t[::1] kept = np.empty(rows.shape[0], np.int64)
    cdef Py_ssize_t at, entry, count = 0, met, wanted = np.count_nonzero(least)
    with nogil:
        for at in range(rows.shape[0]):
            met = 0
            for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                met += (least[columns[entry]] > 0) & (lots[entry] >= least[columns[entry]])
            kept[count] = rows[at]
            count += met == wanted
    return np.asarray(kept[:count])


def less(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots, const int64_t[::1] rows,
         const int64_t[::1] used):
    cdef Py_ssize_t at, entry, end = 0
    for at in range(rows.shape[0]):
        end += starts[rows[at] + 1] - starts[rows[at]]
    cdef int64_t[::1] new_starts = np.zeros(rows.shape[0] + 1, np.int64), new_lots = np.empty(end, np.int64)
    cdef int32_t[::1] new_columns = np.empty(end, np.int32)
    end = 0
    with nogil:
        for at in range(rows.shape[0]):
            for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                new_columns[end], new_lots[end] = columns[entry], lots[entry] - used[columns[entry]]
                end += new_lots[end] > 0
            new_starts[at + 1] = end
    return np.asarray(new_starts), np.asarray(new_columns[:end]), np.asarray(new_lots[:end])
