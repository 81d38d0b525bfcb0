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
include "_lanes.pxi"
include "_index.pxi"
include "_holders.pxi"
include "_states.pxi"

cdef int64_t WORK_BETWEEN_POLLS = 1_000_000


cdef struct Branch:
    int64_t at, bound


cdef struct Best:  # of one bidder's bids so far in a sweep
    Lanes lanes
    int64_t surplus


cdef struct Node:
    int64_t value
    int64_t room  # what the dearest supply that holds the allocation is worth, less the allocation's cost
    int64_t tracked_room  # the part of that in tracked coordinates
    int64_t bound  # the top less the losses so far


@cython.final
cdef class Walker:
    """One thread's share of a pass. Arrays of two dimensions have a row for each depth."""

    cdef Index index
    cdef Holders holders
    cdef States states
    cdef object guide
    cdef int64_t *need
    cdef uint64_t[:, ::1] open_bids
    cdef int64_t[:, ::1] limit, key
    cdef int64_t[::1] used, path, key_word, key_shift
    cdef const uint64_t **masks
    cdef Best *bests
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
        self.bests = <Best *>calloc(index.bidders + 1, sizeof(Best))
        self.masks = <const uint64_t **>calloc(index.width + 4, sizeof(uint64_t *))
        if not self.bests or not self.masks:
            raise MemoryError
        self.holders = Holders(index, depths)
        self.used, self.path = np.zeros(index.width, np.int64), np.zeros(depths, np.int64)
        self.stack_memory = memory // 4
        if index.by_bidder:
            self.key = np.zeros((depths, self.lay_out_key()), np.int64)
            self.states = States(self.key.shape[1], memory - self.stack_memory)

    def __dealloc__(self):
        free(self.masks)
        free(self.bests)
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
        cdef Py_ssize_t band, column, count
        cdef int64_t turn
        for band in range(self.index.bands):
            root.room += self.holders.dearest(0, band)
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

        Going up the list, `reach` bounds what the bids so far can do: each bidder's best surplus among them, plus
        the worth of the lots that they can use.
        """
        cdef const Offer *offers = self.index.offers
        cdef const Offer *offer
        cdef Best *bests = self.bests
        cdef Best *best
        cdef Py_ssize_t word, at, stacked = self.stacked, seen = 0
        cdef int coarseness = self.index.coarseness
        cdef int64_t gain, room = node.room - node.tracked_room, reach = node.value + room
        cdef uint64_t bits, low = self.index.all_tracked[0], high = self.index.all_tracked[1]  # not wanted so far
        cdef Lanes spare
        if stacked + self.index.count - first > self.stack_size:
            self.grow_stack(2 * stacked + self.index.count - first)
        cdef Branch *branches = self.branches
        gain = (node.value >> coarseness) + 1 - (min(need, self.index.top) >> coarseness)
        lanes_of(&spare, gain, (room >> coarseness >> 5) + 1)
        for word in range(self.index.words - 1, (first >> 6) - 1, -1):
            bits = self.open_bids[depth, word]
            while bits:
                at = highest(bits)
                bits ^= 1ULL << at
                at += word << 6
                offer = offers + at
                seen += 1
                if (offer.tracked[0] & low) | (offer.tracked[1] & high):
                    gain = self.unsold(offer.tracked[0] & low, 0) + self.unsold(offer.tracked[1] & high, 64)
                    low, high = low & ~offer.tracked[0], high & ~offer.tracked[1]
                    lanes_add(&spare, (gain >> coarseness >> 5) + 1)
                    reach += gain
                best = bests + offer.owner
                gain = offer.surplus - best.surplus
                branches[stacked] = Branch(at, reach + gain)
                stacked += lanes_absorb(&spare, &best.lanes, &offer.lanes) & (reach + gain >= need)
                gain = max(gain, 0)
                reach += gain
                best.surplus += gain
        memset(bests, 0, self.index.bidders * sizeof(Best))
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
        cdef const Terms *offer = self.index.terms + branch.at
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
            drop = self.holders.narrow(depth, offer, &self.used[0], &self.work)
        if fits and drop >= 0 and branch.bound - drop >= need:
            node.value += offer.value
            node.room -= offer.cost + drop
            node.tracked_room -= offer.tracked_cost
            node.bound -= offer.loss + drop
            self.path[depth] = branch.at
            self.best_seen = max(self.best_seen, node.value)
            if node.value >= need:
                self.report(depth + 1, node.value)
            if self.close_bids(depth, branch.at, node.bound - need, node.room):
                self.visit(depth + 1, branch.at, node)
        for entry in range(offer.start, offer.end):
            self.used[self.index.columns[entry]] -= self.index.lots[entry]
        return 0

    cdef bint close_bids(self, Py_ssize_t depth, Py_ssize_t at, int64_t slack, int64_t room) noexcept nogil:
        """Set up the next depth with the later bids that still fit. Returns whether they can be of use."""
        cdef const Terms *offer = self.index.terms + at
        cdef Py_ssize_t first = at >> 6, end = self.index.words, entry, column, masks = 1
        cdef Py_ssize_t deadline = self.deadline(slack)
        cdef uint64_t *open_bids = &self.open_bids[depth + 1, 0]
        if slack < 0 or deadline <= first:
            return False
        self.masks[0] = &self.index.owned[self.index.offers[at].owner, 0]
        masks += self.mask(masks, self.index.width, slack)
        masks += self.mask(masks, self.index.width + 1, room)
        for entry in range(offer.start, offer.end):
            column = self.index.columns[entry]
            masks += self.mask(masks, column, self.limit[depth, column] - self.used[column])
        memcpy(open_bids + first, &self.open_bids[depth, first], 8 * (end - first))
        open_bids[first] &= ~1ULL << (at & 63)
        if not clear(open_bids, self.masks, masks, first, deadline):
            return False
        clear(open_bids, self.masks, masks, deadline, end)
        memcpy(&self.limit[depth + 1, 0], &self.limit[depth, 0], 8 * self.index.width)
        masks = self.lower_limits(depth + 1, offer) if self.index.bands else 0
        if self.index.by_bidder:
            memcpy(&self.key[depth + 1, 0], &self.key[depth, 0], 8 * self.key.shape[1])
            for entry in range(offer.start, offer.end):
                column = self.index.columns[entry]
                self.key[depth + 1, self.key_word[column]] += self.index.lots[entry] << self.key_shift[column]
        return not masks or clear(open_bids, self.masks, masks, first, end)

    cdef inline Py_ssize_t deadline(self, int64_t slack) noexcept nogil:
        """Lots go to waste as the list runs past their last bids: the word by which too many will have."""
        cdef Py_ssize_t bit, column
        for bit in range(self.index.tracked.shape[0]):
            if self.index.wanted_until[bit] >= self.index.words - 1:
                break
            column = self.index.tracked[bit]
            slack -= self.index.prices[column] * (self.index.capacity[column] - self.used[column])
            if slack < 0:
                return self.index.wanted_until[bit]
        return self.index.words

    cdef Py_ssize_t lower_limits(self, Py_ssize_t depth, const Terms *offer) noexcept nogil:
        """A bid in a band leaves less room for its neighbours too. Lists a mask for each, and returns how many."""
        cdef Py_ssize_t entry, member, column, band = -1, masks = 0
        cdef int64_t most
        for entry in range(offer.start, offer.end):
            if self.index.band_of[self.index.columns[entry]] in (band, -1):
                continue
            band = self.index.band_of[self.index.columns[entry]]
            for member in range(self.index.first_member[band], self.index.first_member[band + 1]):
                column = self.index.members[member]
                most = self.holders.most(depth, column, self.used[column], self.limit[depth, column])
                if most < self.limit[depth, column]:
                    self.limit[depth, column] = most
                    masks += self.mask(masks, column, most - self.used[column])
        return masks

    cdef inline bint mask(self, Py_ssize_t place, Py_ssize_t column, int64_t left) noexcept nogil:
        """List the bids that need more than is left of a coordinate, if there are any."""
        cdef int64_t row = self.index.first_row[column] + (left >> self.index.shift[column])
        cdef bint some = row < self.index.first_row[column + 1]
        self.masks[place] = &self.index.over[row if some else 0, 0]
        return some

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
        rest = []
        for at in range(first, self.index.count):
            if self.open_bids[depth, at >> 6] >> (at & 63) & 1:
                rest.append(self.index.bids[at])
        self.work += self.guide.search_rest(self.chosen(depth), value, rest)
        return 0

    cdef tuple chosen(self, Py_ssize_t depth):
        return tuple([self.index.bids[self.path[step]] for step in range(depth)])

    cdef int call_poll(self) except -1 with gil:
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        PyErr_CheckSignals()
        self.guide.poll()
        return 0
