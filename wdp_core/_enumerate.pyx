"""Every feasible vector of one band, with no hashing and so no limit on the width of a vector.

Vectors form a tree: a row is its parent plus some count of one later category. Categories are added one at a
time, so whatever a row depends on has a lower index. A row's *links* name, for each category in it, the row that
is left when that category's last run is taken away. Its *fronts* are the undominated lists of the earliest next
start for each kind of category, over all of its layouts.
"""

cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t
from libc.stdlib cimport free, realloc

import numpy as np

ctypedef fused cell_t:
    int8_t
    int16_t
    int32_t

cdef enum:
    _NEVER = 2147483647
    # A vector of n categories has 2 ** n vectors below it, and rows are counted in 32 bits.
    _MOST_LINKS = 32

NEVER = _NEVER


class TooManyRows(Exception):
    pass


class TooMuchWork(Exception):
    pass


@cython.final
cdef class _Ints:
    """A growing array, read through a memoryview so that a bounds-checked build covers it."""

    cdef int32_t *data
    cdef int32_t[::1] at
    cdef Py_ssize_t size

    def __dealloc__(self):
        free(self.data)

    cdef inline int reserve(self, Py_ssize_t size) except -1 nogil:
        if size > self.size:
            with gil:
                self.grow(max(2 * size, 256))
        return 0

    cdef int grow(self, Py_ssize_t size) except -1:
        cdef int32_t *grown = <int32_t *> realloc(self.data, size * sizeof(int32_t))
        if grown == NULL:
            raise MemoryError()
        self.data, self.size = grown, size
        self.at = <int32_t[:size]> grown
        return 0


@cython.final
cdef class Enumeration:
    cdef const int64_t[::1] low, high, raster, kind, contiguous, first_length, lengths, last_start
    cdef const int64_t[:, ::1] distance
    cdef _Ints parent, category, count, first_link, first_front, first_child, children, links, fronts
    cdef int32_t[::1] front, held, held_count
    cdef Py_ssize_t kinds, most_rows, most_cells
    cdef int64_t work_left
    cdef readonly Py_ssize_t rows

    def __init__(
        self, *, low, high, raster, kind, contiguous, first_length, lengths, first_start, last_start, distance,
        most_rows, most_cells, most_work,
    ):
        self.low, self.high, self.raster, self.kind, self.contiguous = low, high, raster, kind, contiguous
        self.first_length, self.lengths, self.last_start, self.distance = first_length, lengths, last_start, distance
        self.most_rows, self.most_cells = min(most_rows, _NEVER - 2), min(most_cells, _NEVER // 2)
        self.work_left = most_work
        self.kinds = len(first_start)
        self.parent, self.category, self.count, self.links, self.fronts = [_Ints() for _ in range(5)]
        self.first_link, self.first_front, self.first_child, self.children = [_Ints() for _ in range(4)]
        self.front = np.empty(self.kinds, np.int32)
        self.held = np.empty(_MOST_LINKS, np.int32)
        self.held_count = np.empty(_MOST_LINKS, np.int32)

        cdef Py_ssize_t k, category
        self.reserve_row()
        self.fronts.reserve(self.kinds)
        for k in range(self.kinds):
            self.fronts.at[k] = first_start[k]
        self.first_link.at[0] = self.first_link.at[1] = self.first_front.at[0] = 0
        self.first_front.at[1] = self.kinds
        self.category.at[0] = -1
        self.rows = 1
        with nogil:
            for category in range(self.low.shape[0]):
                self.add_category(category)

    cdef inline int reserve_row(self) except -1 nogil:
        self.parent.reserve(self.rows + 1)
        self.category.reserve(self.rows + 1)
        self.count.reserve(self.rows + 1)
        self.first_link.reserve(self.rows + 2)
        self.first_front.reserve(self.rows + 2)
        return 0

    cdef inline Py_ssize_t read_row(self, Py_ssize_t row, Py_ssize_t size) noexcept nogil:
        """Put a row's categories and counts, in the order of its links, after the first `size` that are held."""
        while row:
            self.held[size] = self.category.at[row]
            self.held_count[size] = self.count.at[row]
            row = self.parent.at[row]
            size += 1
        return size

    cdef int add_category(self, Py_ssize_t category) except -1 nogil:
        cdef Py_ssize_t row, link, most, size, count, rows = self.rows
        self.first_child.reserve(rows)
        self.children.reserve(rows)
        for row in range(rows):
            self.first_child.at[row] = self.rows
            most = self.first_length[category + 1] - self.first_length[category]
            link = self.first_link.at[row]
            while most and link < self.first_link.at[row + 1]:
                most = min(most, self.children.at[self.links.at[link]])
                link += 1
            count = 0
            if most:
                size = self.read_row(row, 1)
                self.held[0] = category
                while count < most and self.add_row(row, count + 1, size):
                    count += 1
            self.children.at[row] = count
        return 0

    cdef int add_row(self, Py_ssize_t parent, Py_ssize_t count, Py_ssize_t size) except -1 nogil:
        """Add the parent with `count` of the category held first, if some layout has room. Return whether it has."""
        cdef Py_ssize_t row = self.rows, links = self.first_link.at[row], inherited = self.first_link.at[parent]
        cdef Py_ssize_t begin = self.first_front.at[row], end = begin, i, source, front
        self.links.reserve(links + size)
        self.held_count[0] = count
        self.links.at[links] = parent if count == 1 or self.contiguous[self.held[0]] else row - 1
        for i in range(1, size):
            self.links.at[links + i] = self.first_child.at[self.links.at[inherited + i - 1]] + count - 1
        for i in range(size):
            source = self.links.at[links + i]
            front = self.first_front.at[source]
            while front < self.first_front.at[source + 1]:
                if self.advance(front, self.held[i], self.held_count[i]):
                    self.fronts.reserve(end + self.kinds)
                    end = self.keep_front(begin, end)
                front += self.kinds
                self.work_left -= self.kinds + end - begin
            if self.work_left < 0 or links + end > self.most_cells:
                with gil:
                    raise TooMuchWork()
        if end == begin:
            return 0
        if row >= self.most_rows or (<int64_t> 1 << size) > self.most_rows:
            with gil:
                raise TooManyRows()
        self.reserve_row()
        self.parent.at[row], self.category.at[row], self.count.at[row] = parent, self.held[0], count
        self.first_link.at[row + 1], self.first_front.at[row + 1] = links + size, end
        self.rows += 1
        return 1

    cdef inline bint advance(self, Py_ssize_t front, Py_ssize_t category, Py_ssize_t count) noexcept nogil:
        """Place a run as low as a stored front allows, and leave the front after it in `self.front`."""
        cdef Py_ssize_t k, kind = self.kind[category]
        cdef int64_t start = self.low[category], raster = self.raster[category], end
        cdef int64_t earliest = self.fronts.at[front + kind]
        if earliest > start:
            start = earliest if raster == 1 else start + (earliest - start + raster - 1) // raster * raster
        end = start + self.lengths[self.first_length[category] + count - 1]
        if end > self.high[category]:
            return False
        for k in range(self.kinds):
            earliest = max(<int64_t> self.fronts.at[front + k], end + self.distance[kind, k])
            self.front[k] = earliest if earliest <= self.last_start[k] else _NEVER
        return True

    cdef inline Py_ssize_t keep_front(self, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
        """Merge `self.front` into the undominated fronts from `begin` to `end`, and return their new end."""
        cdef Py_ssize_t k, other = begin
        cdef bint earlier, later
        while other < end:
            earlier = later = False
            for k in range(self.kinds):
                earlier |= self.front[k] < self.fronts.at[other + k]
                later |= self.front[k] > self.fronts.at[other + k]
            if not earlier:
                return end
            if later:
                other += self.kinds
            else:
                end -= self.kinds
                for k in range(self.kinds):
                    self.fronts.at[other + k] = self.fronts.at[end + k]
        for k in range(self.kinds):
            self.fronts.at[end + k] = self.front[k]
        return end + self.kinds

    def order_of_last_row(self):
        """The category of each run, low to high, in a layout of the last row."""
        cdef Py_ssize_t row = self.rows - 1, i, source, front
        order, wanted = [], [_NEVER] * self.kinds
        while row:
            found = None
            for i in range(self.read_row(row, 0)):
                source = self.links.at[self.first_link.at[row] + i]
                for front in range(self.first_front.at[source], self.first_front.at[source + 1], self.kinds):
                    if self.advance(front, self.held[i], self.held_count[i]) and np.less_equal(self.front, wanted).all():
                        found = self.held[i], source, front
            category, row, front = found
            order.append(category)
            wanted = list(self.fronts.at[front:front + self.kinds])
        return order[::-1]

    def finish(self, cell_t[:, ::1] vectors, cell_t[:, ::1] headroom):
        """Fill two zeroed arrays: each row's counts, and how much more of each category alone it has room for.

        This ends the enumeration's use: the fronts are freed and the links are overwritten.
        """
        cdef Py_ssize_t row, i, parent, count, links, inherited, category
        self.fronts = _Ints()
        with nogil:
            for row in range(1, self.rows):
                parent, count = self.parent.at[row], self.count.at[row]
                links, inherited = self.first_link.at[row], self.first_link.at[parent]
                if count == 1:
                    self.first_child.at[parent] = row
                # From here on a link leads to the row with one less of the category.
                self.links.at[links] = parent if count == 1 else row - 1
                for i in range(1, self.first_link.at[row + 1] - links):
                    self.links.at[links + i] = self.first_child.at[self.links.at[inherited + i - 1]] + count - 1
            for row in range(self.rows - 1, 0, -1):
                links = self.first_link.at[row]
                for i in range(self.read_row(row, 0)):
                    category = self.held[i]
                    vectors[row, category] = <cell_t> self.held_count[i]
                    headroom[self.links.at[links + i], category] = headroom[row, category] + 1


def rows_within(const cell_t[:, ::1] vectors, const cell_t[:, ::1] headroom, const int64_t[::1] tops, filled):
    """The rows at or below `tops` in which each of the `filled` columns is at its top or has no headroom."""
    cdef const int64_t[::1] must_fill = np.array(filled, np.int64)
    cdef Py_ssize_t row, i, column, count = 0
    rows = np.empty(vectors.shape[0], np.intp)
    cdef Py_ssize_t[::1] found = rows
    with nogil:
        for row in range(vectors.shape[0]):
            for i in range(must_fill.shape[0]):
                column = must_fill[i]
                if headroom[row, column] and vectors[row, column] != tops[column]:
                    break
            else:
                for column in range(tops.shape[0]):
                    if vectors[row, column] > tops[column]:
                        break
                else:
                    found[count] = row
                    count += 1
    return rows[:count]
