"""One pass of the price-bounded recurrence: report every allocation that is worth at least what is needed.

A node is an allocation; its branches each add one bid from further down the list. All arithmetic is exact.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcmp, memcpy, memset

import numpy as np

include "_bits.pxi"
include "_index.pxi"
include "_states.pxi"

cdef int64_t WORK_BETWEEN_POLLS = 1_000_000


cdef struct Branch:
    int64_t at
    int64_t bound, priced_bound  # the least over the lanes, and lane 0's


cdef struct Node:
    int64_t value
    int64_t room  # what the dearest supply that holds the allocation is worth, less the allocation's cost
    int64_t tracked_room  # the part of that in tracked coordinates
    int64_t bound  # the top less the losses so far


@cython.final
cdef class Walker:
    """One thread's share of a pass. Arrays of two dimensions have a row for each depth."""

    cdef Index index
    cdef States states
    cdef object guide
    cdef int64_t *need
    cdef uint64_t[:, ::1] open_bids
    cdef int64_t[:, ::1] limit, best, key, held_count
    cdef uint64_t[:, ::1] held  # the vectors that still hold the allocation: for each band, its words that are not zero
    cdef int32_t[:, ::1] held_at
    cdef int64_t[::1] used, path, key_word, key_shift
    cdef Branch *branches
    cdef Py_ssize_t stacked, stack_size
    cdef int64_t patience, next_poll, reports, highest_reported, stack_memory
    cdef readonly int64_t work, best_seen

    def __init__(self, Index index, int64_t memory, int64_t patience, guide):
        depths = index.bidders + 2
        self.index, self.need, self.guide = index, &index.need.value, guide
        self.patience, self.next_poll = patience, WORK_BETWEEN_POLLS
        memory -= depths * (8 * index.words + 16 * index.width + 12 * index.vector_words)
        if memory < 0:
            raise MemoryError
        self.open_bids = np.empty((depths, index.words), np.uint64)
        self.limit = np.empty((depths, index.width + 1), np.int64)
        self.best = np.zeros((index.bidders + 1, LANES), np.int64)
        self.held = np.empty((depths, index.vector_words + 1), np.uint64)
        self.held_at = np.empty((depths, index.vector_words + 1), np.int32)
        self.held_count = np.zeros((depths, index.bands + 1), np.int64)
        self.used, self.path = np.zeros(index.width, np.int64), np.zeros(depths, np.int64)
        self.stack_memory = memory // 4
        if index.by_bidder:
            self.key = np.zeros((depths, self.lay_out_key()), np.int64)
            self.states = States(self.key.shape[1], memory - self.stack_memory)

    def __dealloc__(self):
        free(self.branches)

    cdef Py_ssize_t lay_out_key(self) except -1:
        cdef Py_ssize_t column, word = 0, shift = 0, bits
        self.key_word, self.key_shift = np.zeros((2, self.index.width), np.int64)
        for column in range(self.index.width):
            bits = highest(self.index.capacity[column] | 1) + 1
            if shift + bits > 63:
                word, shift = word + 1, 0
            self.key_word[column], self.key_shift[column] = word, shift
            shift += bits
        return word + 1

    def run(self, int64_t until):
        with nogil:
            self.start(until)

    def unclaimed(self):
        cdef int64_t turn = peek(&self.index.next_branch)
        return self.branches[self.stacked - 1 - turn].at if turn < self.stacked else self.index.count

    cdef int start(self, int64_t until) except -1 nogil:
        cdef Node root = Node(self.index.base, self.index.plain_worth, self.index.tracked_worth, self.index.top)
        cdef Py_ssize_t band, word, column, count
        cdef int64_t turn
        for band in range(self.index.bands):
            for word in range(self.index.first_word[band], self.index.first_word[band + 1]):
                self.held[0, word], self.held_at[0, word] = self.index.listed[word], word
            self.held_count[0, band] = self.index.first_word[band + 1] - self.index.first_word[band]
            root.room += self.dearest(0, band)
        for column in range(self.index.width):
            self.limit[0, column] = self.index.capacity[column]
        self.open_bids[0, :] = ~0ULL
        self.open_bids[0, self.index.words - 1] = (1ULL << (self.index.count & 63)) - 1
        # Every thread must see the same branches at the root, so they are listed for the need that the pass began with.
        count = self.sweep(0, 0, root, self.index.first_need)
        while self.work <= until:
            turn = ticket(&self.index.next_branch)
            if turn >= count:
                break
            self.descend(0, root, self.branches[count - 1 - turn])
        return 0

    cdef int visit(self, Py_ssize_t depth, Py_ssize_t first, Node node) except -1 nogil:
        cdef Py_ssize_t base = self.stacked, end, at, last
        cdef int64_t reports = self.reports, ceiling, block = -1, began = self.work
        end = last = self.sweep(depth, first, node, peek(self.need))
        while last > base:
            if self.index.by_bidder and self.index.offers[self.branches[last - 1].at].block != block:
                block = self.index.offers[self.branches[last - 1].at].block
                if self.states.ceiling(block, &self.key[depth, 0]) < peek(self.need) - node.value:
                    break
            if self.work - began > self.patience and last - base > 1:
                self.hand_over(depth, self.branches[last - 1].at, node.value)
                break
            last -= 1
            self.descend(depth, node, self.branches[last])
        if self.index.by_bidder and last < end:
            ceiling, block = peek(self.need) - 1, -1
            if self.reports != reports:
                ceiling = max(ceiling, self.highest_reported)
            for at in range(last, end):
                if self.index.offers[self.branches[at].at].block != block:
                    block = self.index.offers[self.branches[at].at].block
                    self.states.lower(block, &self.key[depth, 0], ceiling - node.value)
        self.stacked = base
        return 0

    cdef Py_ssize_t sweep(self, Py_ssize_t depth, Py_ssize_t first, Node node, int64_t need) except -1 nogil:
        """Stack the branches that may reach the need, last bid first, and return the stack's height.

        Going up the list, `reach` is the bound on what the bids below can do: each bidder's best surplus among them.
        """
        cdef int64_t[LANES] reach
        cdef int64_t *best
        cdef const Offer *offers = self.index.offers
        cdef const Offer *offer
        cdef Py_ssize_t word, lane, at, stacked = self.stacked, seen = 0
        cdef int64_t bound, priced_bound, gain, room = node.room - node.tracked_room
        cdef uint64_t bits, bit, unwanted_low = self.index.all_tracked[0], unwanted_high = self.index.all_tracked[1]
        if stacked + self.index.count - first > self.stack_size:
            self.grow_stack(2 * stacked + self.index.count - first)
        for lane in range(LANES):
            reach[lane] = node.value + in_lane(room, lane)
        for word in range(self.index.words - 1, (first >> 6) - 1, -1):
            bits = self.open_bids[depth, word]
            while bits:
                at = highest(bits)
                bit = 1ULL << at
                bits ^= bit
                at += word << 6
                offer = offers + at
                seen += 1
                if offer.cost > node.room:
                    self.open_bids[depth, word] ^= bit
                    continue
                if (offer.tracked[0] & unwanted_low) | (offer.tracked[1] & unwanted_high):
                    gain = self.unsold(offer.tracked[0] & unwanted_low, 0) + self.unsold(offer.tracked[1] & unwanted_high, 64)
                    unwanted_low &= ~offer.tracked[0]
                    unwanted_high &= ~offer.tracked[1]
                    for lane in range(LANES):
                        reach[lane] += in_lane(room + gain, lane) - in_lane(room, lane)
                    room += gain
                best = &self.best[offer.owner, 0]
                priced_bound = bound = reach[0] + offer.surplus[0] - best[0]
                for lane in range(LANES):
                    gain = offer.surplus[lane] - best[lane]
                    bound = min(bound, reach[lane] + gain)
                    gain = max(gain, 0)
                    reach[lane] += gain
                    best[lane] += gain
                self.branches[stacked] = Branch(at, bound, priced_bound)
                stacked += bound >= need
        if seen:
            memset(&self.best[0, 0], 0, self.index.bidders * LANES * 8)
        self.work += seen
        self.stacked = stacked
        return stacked

    cdef inline int64_t unsold(self, uint64_t bits, Py_ssize_t offset) noexcept nogil:
        """What the lots left in some tracked coordinates are worth."""
        cdef int64_t worth = 0, column
        while bits:
            column = self.index.tracked[offset + lowest(bits)]
            worth += self.index.prices[column] * (self.index.capacity[column] - self.used[column])
            bits &= bits - 1
        return worth

    cdef int descend(self, Py_ssize_t depth, Node node, Branch branch) except -1 nogil:
        cdef const Offer *offer = self.index.offers + branch.at
        cdef Py_ssize_t entry, column
        cdef int64_t drop = 0, need = peek(self.need)
        cdef bint fits = True
        if branch.bound < need:
            return 0
        self.work += 16 + self.index.words // 4
        if self.work >= self.next_poll:
            self.call_poll()
        for entry in range(offer.start, offer.end):
            column = self.index.columns[entry]
            self.used[column] += self.index.lots[entry]
            fits &= self.used[column] <= self.limit[depth, column]
        if fits and self.index.bands:
            drop = self.narrow_bands(depth, offer)
        if fits and drop >= 0 and branch.priced_bound - drop >= need:
            node.value += offer.value
            node.room -= offer.cost + drop
            node.tracked_room -= offer.tracked_cost
            node.bound -= offer.loss + drop
            self.path[depth] = branch.at
            self.best_seen = max(self.best_seen, node.value)
            if node.value >= need:
                self.report(depth + 1, node.value)
            if self.close_bids(depth, branch.at, node.bound - need):
                self.visit(depth + 1, branch.at, node)
        for entry in range(offer.start, offer.end):
            self.used[self.index.columns[entry]] -= self.index.lots[entry]
        return 0

    cdef inline int64_t dearest(self, Py_ssize_t depth, Py_ssize_t band) noexcept nogil:
        cdef Py_ssize_t first = self.index.first_word[band]
        return self.index.vector_worth[64 * self.held_at[depth, first] + lowest(self.held[depth, first])]

    cdef int64_t narrow_bands(self, Py_ssize_t depth, const Offer *offer) noexcept nogil:
        """Keep the vectors that hold the new bid too. Returns the fall in their worth, or -1 if a band has none."""
        cdef Py_ssize_t band, entry, column, first, count, kept, place, source
        cdef int64_t drop = 0
        cdef const uint64_t *holding
        cdef uint64_t bits
        for band in range(self.index.bands):
            first, count, source = self.index.first_word[band], self.held_count[depth, band], depth
            for entry in range(offer.start, offer.end):
                column = self.index.columns[entry]
                if self.index.band_of[column] != band:
                    continue
                holding = &self.index.holding[self.index.first_holding[column] + self.used[column] - 1, 0]
                kept = first
                for place in range(first, first + count):
                    bits = self.held[source, place] & holding[self.held_at[source, place]]
                    self.held[depth + 1, kept], self.held_at[depth + 1, kept] = bits, self.held_at[source, place]
                    kept += bits != 0
                self.work += count // 4
                count, source = kept - first, depth + 1
                if not count:
                    return -1
            if source == depth:
                memcpy(&self.held[depth + 1, first], &self.held[depth, first], 8 * count)
                memcpy(&self.held_at[depth + 1, first], &self.held_at[depth, first], 4 * count)
            self.held_count[depth + 1, band] = count
            drop += self.dearest(depth, band) - self.dearest(depth + 1, band)
        return drop

    cdef inline bint holds(self, Py_ssize_t depth, Py_ssize_t column, int64_t lots) noexcept nogil:
        cdef Py_ssize_t band = self.index.band_of[column], first = self.index.first_word[band], place
        cdef const uint64_t *holding = &self.index.holding[self.index.first_holding[column] + lots - 1, 0]
        for place in range(first, first + self.held_count[depth, band]):
            if self.held[depth, place] & holding[self.held_at[depth, place]]:
                return True
        return False

    cdef bint close_bids(self, Py_ssize_t depth, Py_ssize_t at, int64_t slack) noexcept nogil:
        """Set up the next depth with the later bids that still fit. Returns whether there are any."""
        cdef const Offer *offer = self.index.offers + at
        cdef Py_ssize_t first = at >> 6, count = self.index.words - first, entry, column, word, band = -1, member
        cdef uint64_t *open_bids = &self.open_bids[depth + 1, first]
        cdef const uint64_t *before = &self.open_bids[depth, first]
        cdef const uint64_t *owned = &self.index.owned[offer.owner, first]
        cdef int64_t low, high, middle
        if slack < 0:
            return False
        for word in range(count):
            open_bids[word] = before[word] & ~owned[word]
        open_bids[0] &= ~1ULL << (at & 63)
        self.close(open_bids, first, self.index.width, slack)
        for entry in range(offer.start, offer.end):
            column = self.index.columns[entry]
            self.close(open_bids, first, column, self.limit[depth, column] - self.used[column])
        if not _any(open_bids, count):
            return False
        memcpy(&self.limit[depth + 1, 0], &self.limit[depth, 0], 8 * self.index.width)
        for entry in range(offer.start, offer.end):
            if self.index.band_of[self.index.columns[entry]] in (band, -1):
                continue
            band = self.index.band_of[self.index.columns[entry]]
            for member in range(self.index.first_member[band], self.index.first_member[band + 1]):
                column = self.index.members[member]
                low, high = self.used[column], self.limit[depth + 1, column]
                if low == high or self.holds(depth + 1, column, high):
                    continue
                while high - low > 1:
                    middle = (low + high) >> 1
                    low, high = (middle, high) if self.holds(depth + 1, column, middle) else (low, middle)
                self.limit[depth + 1, column] = low
                self.close(open_bids, first, column, low - self.used[column])
        if self.index.by_bidder:
            memcpy(&self.key[depth + 1, 0], &self.key[depth, 0], 8 * self.key.shape[1])
            for entry in range(offer.start, offer.end):
                column = self.index.columns[entry]
                self.key[depth + 1, self.key_word[column]] += self.index.lots[entry] << self.key_shift[column]
        return True

    cdef inline void close(self, uint64_t *open_bids, Py_ssize_t first, Py_ssize_t column, int64_t left) noexcept nogil:
        cdef int64_t row = self.index.first_row[column] + (left >> self.index.shift[column])
        if row < self.index.first_row[column + 1]:
            _clear(open_bids, &self.index.over[row, first], self.index.words - first)

    cdef int grow_stack(self, Py_ssize_t size) except -1 nogil:
        cdef Branch *grown = NULL
        if (size + 1) * <int64_t>sizeof(Branch) <= self.stack_memory:
            grown = <Branch *>realloc(self.branches, (size + 1) * sizeof(Branch))
        if not grown:
            return out_of_memory()
        self.branches, self.stack_size = grown, size
        return 0

    cdef int report(self, Py_ssize_t depth, int64_t value) except -1 with gil:
        self.reports += 1
        self.highest_reported = max(self.highest_reported, value)
        self.guide.found(self.chosen(depth), value)
        return 0

    cdef int hand_over(self, Py_ssize_t depth, Py_ssize_t first, int64_t value) except -1 with gil:
        """A node that has taken long has the rest of its branches searched at prices of its own."""
        cdef Py_ssize_t at
        rest = [self.index.bids[at] for at in range(first, self.index.count) if self.open_bids[depth, at >> 6] >> (at & 63) & 1]
        self.work += self.guide.search_rest(self.chosen(depth), value, rest)
        return 0

    cdef tuple chosen(self, Py_ssize_t depth):
        return tuple([self.index.bids[self.path[step]] for step in range(depth)])

    cdef int call_poll(self) except -1 with gil:
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        PyErr_CheckSignals()
        self.guide.poll()
        return 0


cdef inline void _clear(uint64_t *target, const uint64_t *mask, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t word
    for word in range(count):
        target[word] &= ~mask[word]


cdef inline bint _any(const uint64_t *words, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t word
    cdef uint64_t bits = 0
    for word in range(count):
        bits |= words[word]
    return bits != 0
