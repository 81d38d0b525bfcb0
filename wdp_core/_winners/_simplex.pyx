"""Prices from the linear relaxation, by a revised simplex method that prices a pool of columns at a time.

Rows are the coordinates, the bidders and the bands. A bid's column uses lots and its bidder; a band
vector's column supplies lots and uses its band. Any prices give a valid bound, so rounding costs only speed.
"""

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef double TINY = 1e-11
cdef double LEAST_PIVOT = 1e-8
cdef enum:
    VECTOR_CHUNKS = 16
    KEPT = 16
    SAMPLE = 1500  # long lists of columns are sampled for as long as that finds any


@cython.final
cdef class _Columns:
    cdef const int64_t[::1] rows, starts, lots
    cdef const int32_t[::1] columns, owner_row
    cdef const double[::1] gain
    cdef double sign
    cdef int64_t entries

    def __init__(self, matrix, rows, owner_row, gain, sign):
        self.starts, self.columns, self.lots = matrix
        self.rows, self.owner_row, self.gain, self.sign = rows, owner_row, gain, sign
        self.entries = np.diff(matrix.starts)[rows].sum()

    cdef inline double profit(self, Py_ssize_t column, const double *price) noexcept nogil:
        cdef double even = 0, odd = 0
        cdef Py_ssize_t entry = self.starts[self.rows[column]], end = self.starts[self.rows[column] + 1]
        while entry + 1 < end:
            even += price[self.columns[entry]] * self.lots[entry]
            odd += price[self.columns[entry + 1]] * self.lots[entry + 1]
            entry += 2
        if entry < end:
            even += price[self.columns[entry]] * self.lots[entry]
        return self.gain[column] - price[self.owner_row[column]] - self.sign * (even + odd)


@cython.final
cdef class Simplex:
    cdef _Columns bids, vectors
    cdef Py_ssize_t height, pooled, refills, bid_chunks
    cdef bint sampled
    cdef double[:, ::1] inverse  # transposed, so that a column of the inverse is contiguous
    cdef double[::1] scale, level, price, direction, norm
    cdef int64_t[::1] pool  # a bid's position, or the complement of a vector's
    cdef readonly int64_t work

    def __init__(self, usage, bids, owners, gains, Py_ssize_t bidders, supply):
        width, bands = len(supply.capacity), len(supply.band_starts) - 1
        self.height = width + bidders + bands
        band_row = np.repeat(np.arange(width + bidders, self.height, dtype=np.int32), np.diff(supply.band_starts))
        self.bids = _Columns(usage, bids, (owners + width).astype(np.int32), gains, 1)
        self.vectors = _Columns(supply.vectors, np.arange(len(band_row)), band_row, np.zeros(len(band_row)), -1)
        others = np.ones(bidders + bands)
        self.scale = np.concatenate([1 / np.maximum(supply.capacity, 1), others])
        # Uneven nudges keep degenerate pivots from cycling.
        nudge = 1e-7 * (1 + np.arange(self.height) * 0.6180339887 % 1)
        self.level = np.concatenate([(supply.band_of < 0) & (supply.capacity > 0), others]) + nudge
        self.inverse = np.eye(self.height)
        self.price, self.direction = np.zeros(self.height), np.zeros(self.height)
        self.bid_chunks = max(32, self.height // 4)
        self.pool = np.zeros(KEPT + self.bid_chunks + VECTOR_CHUNKS, np.int64)
        self.norm = np.zeros(len(self.pool))

    @property
    def prices(self):
        return np.asarray(self.price)

    def improve(self, int64_t work):
        cdef int64_t until = self.work + work
        cdef bint optimal = False
        with nogil:
            while self.work < until and not optimal:
                if self.step():
                    continue
                self.refill(sample=True)
                if self.step():
                    continue
                if self.sampled:
                    self.refill(sample=False)
                optimal = not self.step()
        return optimal

    cdef inline double profit(self, int64_t column) noexcept nogil:
        if column < 0:
            return self.vectors.profit(~column, &self.price[0])
        return self.bids.profit(column, &self.price[0])

    cdef void refill(self, bint sample) noexcept nogil:
        """Keep the newest of the pool and add the most profitable column of each chunk."""
        cdef Py_ssize_t slot, dropped = max(0, self.pooled - KEPT)
        self.pooled -= dropped
        for slot in range(self.pooled):
            self.pool[slot], self.norm[slot] = self.pool[slot + dropped], self.norm[slot + dropped]
        self.sampled, self.refills = False, self.refills + 1
        self.scan(self.bids, self.bid_chunks, sample)
        self.scan(self.vectors, VECTOR_CHUNKS, sample)

    cdef void scan(self, _Columns kind, Py_ssize_t chunks, bint sample) noexcept nogil:
        cdef Py_ssize_t count = kind.rows.shape[0], chunk, column, best, entry
        cdef double most, profit, length
        cdef Py_ssize_t stride = count // SAMPLE + 1 if sample else 1, end
        self.sampled |= stride > 1
        self.work += kind.entries // stride
        for chunk in range(chunks):
            best, most = -1, TINY
            column, end = count * chunk // chunks + self.refills % stride, count * (chunk + 1) // chunks
            while column < end:
                profit = kind.profit(column, &self.price[0])
                if profit > most:
                    best, most = column, profit
                column += stride
            if best >= 0:
                length = 1
                for entry in range(kind.starts[kind.rows[best]], kind.starts[kind.rows[best] + 1]):
                    length += (kind.lots[entry] * self.scale[kind.columns[entry]]) ** 2
                self.pool[self.pooled] = best if kind.sign > 0 else ~best
                self.norm[self.pooled] = 1 / sqrt(length)
                self.pooled += 1

    cdef bint step(self) noexcept nogil:
        """Bring in the best column of the pool or the best slack, if any is profitable."""
        cdef Py_ssize_t slot, row, slack = -1, best = -1
        cdef double most = 0, profit
        for row in range(self.height):
            profit = -self.price[row] / self.scale[row]
            if profit > TINY and profit > most:
                slack, most = row, profit
        for slot in range(self.pooled):
            profit = self.profit(self.pool[slot])
            if profit > TINY and profit * self.norm[slot] > most:
                best, most = slot, profit * self.norm[slot]
        self.work += self.pooled * (self.bids.entries // (self.bids.rows.shape[0] + 1) + 4) + 4 * self.height
        self.direction[:] = 0
        if best >= 0:
            if self.pool[best] < 0:
                self.aim(self.vectors, ~self.pool[best])
            else:
                self.aim(self.bids, self.pool[best])
            return self.pivot(self.profit(self.pool[best]))
        if slack >= 0:
            self.add(slack, 1)
            return self.pivot(most)
        return False

    cdef void aim(self, _Columns kind, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t entry
        self.add(kind.owner_row[column], 1)
        for entry in range(kind.starts[kind.rows[column]], kind.starts[kind.rows[column] + 1]):
            self.add(kind.columns[entry], kind.sign * kind.lots[entry] * self.scale[kind.columns[entry]])

    cdef inline void add(self, Py_ssize_t row, double times) noexcept nogil:
        _add(&self.direction[0], &self.inverse[row, 0], times, self.height)

    cdef bint pivot(self, double profit) noexcept nogil:
        cdef Py_ssize_t row, leaving = -1
        cdef double step = 0, share
        for row in range(self.height):
            if self.direction[row] > LEAST_PIVOT and (leaving < 0 or self.level[row] < step * self.direction[row]):
                leaving, step = row, max(self.level[row], 0) / self.direction[row]
        if leaving < 0:
            return False
        _add(&self.level[0], &self.direction[0], -step, self.height)
        self.level[leaving] = step
        for row in range(self.height):
            share = self.inverse[row, leaving] / self.direction[leaving]
            if fabs(share) > 1e-14:
                _add(&self.inverse[row, 0], &self.direction[0], -share, self.height)
                self.inverse[row, leaving] = share
                self.price[row] += profit * share * self.scale[row]
                self.work += self.height // 4
        return True


cdef inline void _add(double *target, const double *source, double times, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(count):
        target[at] += times * source[at]
