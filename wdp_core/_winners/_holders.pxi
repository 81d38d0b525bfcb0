# The vectors of each band that still hold the allocation on the way down, as the words of a bit set that are not zero.

@cython.final
cdef class Holders:
    cdef Index index
    cdef uint64_t[:, ::1] bits  # each has a row for each depth
    cdef int32_t[:, ::1] word, count

    def __init__(self, Index index, Py_ssize_t depths):
        cdef Py_ssize_t band, word
        self.index = index
        self.bits = np.empty((depths, index.vector_words + 1), np.uint64)
        self.word = np.empty((depths, index.vector_words + 1), np.int32)
        self.count = np.zeros((depths, index.bands + 1), np.int32)
        for word in range(index.vector_words):
            self.bits[0, word], self.word[0, word] = index.listed[word], word
        for band in range(index.bands):
            self.count[0, band] = index.first_word[band + 1] - index.first_word[band]

    cdef inline int64_t dearest(self, Py_ssize_t depth, Py_ssize_t band) noexcept nogil:
        cdef Py_ssize_t first = self.index.first_word[band]
        return self.index.vector_worth[64 * self.word[depth, first] + lowest(self.bits[depth, first])]

    cdef int64_t narrow(self, Py_ssize_t depth, const Terms *bid, const int64_t *used, int64_t *work) noexcept nogil:
        """Keep those that hold one more bid. Returns the fall in the dearest ones' worth, or -1 if a band has none."""
        cdef Py_ssize_t band, entry, column, first, count, kept, place, source
        cdef int64_t drop = 0
        cdef const uint64_t *holding
        cdef uint64_t bits
        for band in range(self.index.bands):
            first, count, source = self.index.first_word[band], self.count[depth, band], depth
            for entry in range(bid.start, bid.end):
                column = self.index.columns[entry]
                if self.index.band_of[column] != band:
                    continue
                holding, kept = self.holding(column, used[column]), first
                for place in range(first, first + count):
                    bits = self.bits[source, place] & holding[self.word[source, place]]
                    self.bits[depth + 1, kept], self.word[depth + 1, kept] = bits, self.word[source, place]
                    kept += bits != 0
                work[0] += count // 4
                count, source = kept - first, depth + 1
                if not count:
                    return -1
            if source == depth:
                memcpy(&self.bits[depth + 1, first], &self.bits[depth, first], 8 * count)
                memcpy(&self.word[depth + 1, first], &self.word[depth, first], 4 * count)
            self.count[depth + 1, band] = count
            drop += self.dearest(depth, band) - self.dearest(depth + 1, band)
        return drop

    cdef inline int64_t most(self, Py_ssize_t depth, Py_ssize_t column, int64_t low, int64_t high) noexcept nogil:
        """The most of a coordinate that any of them has, known to lie from `low` to `high`."""
        cdef int64_t middle
        if low == high or self.any_holds(depth, column, high):
            return high
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if self.any_holds(depth, column, middle) else (low, middle)
        return low

    cdef inline bint any_holds(self, Py_ssize_t depth, Py_ssize_t column, int64_t lots) noexcept nogil:
        cdef Py_ssize_t band = self.index.band_of[column], first = self.index.first_word[band], place
        cdef const uint64_t *holding = self.holding(column, lots)
        for place in range(first, first + self.count[depth, band]):
            if self.bits[depth, place] & holding[self.word[depth, place]]:
                return True
        return False

    cdef inline const uint64_t *holding(self, Py_ssize_t column, int64_t lots) noexcept nogil:
        return &self.index.holding[self.index.first_holding[column] + lots - 1, 0]
