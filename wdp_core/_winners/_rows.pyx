"""Turn bids into sparse rows, and weigh such rows."""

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
    cdef list kept = []
    cdef tuple package
    cdef object zero = 0, one = 1
    cdef Py_ssize_t rows = 0, end, column, slot, twin
    cdef int64_t count, amount
    cdef int32_t owner
    cdef uint64_t mixed
    for bid in bids:
        bidder, listed, offered = bid
        package, owner, amount = tuple(listed), owner_of[bidder], offered
        if len(package) != width:
            raise ValueError(f"a package of {bidder} has {len(package)} categories, not {width}")
        end = starts[rows]
        if end + width > columns.shape[0]:
            columns, lots = np.resize(columns, 2 * (end + width)), np.resize(lots, 2 * (end + width))
        mixed = owner
        for column in range(width):
            if package[column] is zero:
                continue
            count = 1 if package[column] is one else package[column]
            if count < 0:
                raise ValueError(f"a package of {bidder} has a negative number of lots")
            if count:
                columns[end], lots[end] = column, count
                end += 1
                mixed = (mixed ^ (<uint64_t>count << 20) ^ (<uint64_t>column << 10)) * 0x9E3779B97F4A7C15ULL
                mixed ^= mixed >> 29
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


def weigh(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots,
          const int64_t[::1] weights, int64_t ceiling):
    cdef int64_t[::1] sums = np.empty(starts.shape[0] - 1, np.int64)
    cdef Py_ssize_t row, entry
    cdef uint64_t exact
    cdef double rough
    with nogil:
        for row in range(sums.shape[0]):
            exact, rough = 0, 0
            for entry in range(starts[row], starts[row + 1]):
                exact += <uint64_t>weights[columns[entry]] * <uint64_t>lots[entry]
                rough += <double>weights[columns[entry]] * lots[entry]
            sums[row] = ceiling if rough > 9e18 or exact > <uint64_t>ceiling else <int64_t>exact
    return np.asarray(sums)


def within(const int64_t[::1] starts, const int32_t[::1] columns, const int64_t[::1] lots, const int64_t[::1] most):
    cdef unsigned char[::1] inside = np.empty(starts.shape[0] - 1, np.uint8)
    cdef Py_ssize_t row, entry
    cdef int64_t spare
    with nogil:
        for row in range(inside.shape[0]):
            spare = 0
            for entry in range(starts[row], starts[row + 1]):
                spare |= most[columns[entry]] - lots[entry]
            inside[row] = spare >= 0
    return np.asarray(inside).view(np.bool_)
