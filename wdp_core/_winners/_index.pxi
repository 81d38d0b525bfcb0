# What the threads of one pass share: the bids within the budget, and bit sets that say which of them still fit.

cdef enum:
    TRACKED = 128  # so many plain coordinates count towards a bound only while some open bid can use them
    LEVELS = 32  # a coordinate has at most so many bit sets; larger quantities are rounded towards fitting


cdef struct Offer:
    Lanes lanes  # its surplus in each
    uint64_t tracked[2]
    int64_t surplus
    int32_t owner
    int32_t block  # where its bidder's bids start, if they lie together


cdef struct Terms:  # the rest of an offer, kept apart so that a sweep reads one cache line
    int64_t value, cost, loss, tracked_cost
    int64_t start, end  # its entries in the usage rows


@cython.final
cdef class Need:
    """The least total that still matters, which rises while threads read it."""

    cdef int64_t value

    def __init__(self, int64_t value):
        self.value = value

    def set(self, int64_t value):
        post(&self.value, value)


@cython.final
cdef class Index:
    cdef Offer *offers
    cdef Terms *terms
    cdef void *block
    cdef int coarseness  # lanes count in units of 2 to this power
    cdef Py_ssize_t count, words, width, bands, bidders, vector_words
    cdef bint by_bidder
    cdef const int64_t[::1] bids, lots, capacity
    cdef const int32_t[::1] columns, band_of
    cdef int64_t plain_worth, tracked_worth, top, base
    cdef const int64_t[::1] prices, tracked
    cdef uint64_t[2] all_tracked
    cdef int64_t[::1] wanted_until  # for each of `tracked`, which is in this order, the word after its last bid
    # Row first_row[c] + l of `over` marks the bids whose quantity >> shift[c] is above l. Two more
    # coordinates follow the real ones: the loss, then the cost.
    cdef int64_t[::1] first_row, shift
    cdef uint64_t[:, ::1] over, owned
    # Each band's vectors start at a new word, dearest first. Row first_holding[c] + k marks those with over k of c.
    cdef int64_t[::1] first_holding, first_word, vector_worth, first_member
    cdef const int64_t[::1] members
    cdef uint64_t[:, ::1] holding
    cdef uint64_t[::1] listed
    cdef Need need
    cdef int64_t first_need, next_branch
    cdef readonly int64_t memory

    def __init__(self, usage, supply, bound, owners, Py_ssize_t bidders, bids, vectors, bint by_bidder,
                 int64_t base, Need need, int64_t memory):
        _, self.columns, self.lots = usage
        self.bids, self.count, self.words = bids, len(bids), len(bids) // 64 + 1
        self.capacity, self.band_of, self.width = supply.capacity, supply.band_of, len(supply.capacity)
        self.plain_worth, self.prices, self.top, self.base = bound.plain_worth, bound.prices, base + bound.top, base
        self.need, self.first_need = need, peek(&need.value)
        self.bidders, self.bands, self.by_bidder, self.memory = bidders, len(vectors), by_bidder, memory
        self.spend(self.count * (sizeof(Offer) + sizeof(Terms)) + bidders * self.words * 8)
        self.block = malloc(64 + self.count * (sizeof(Offer) + sizeof(Terms)))
        if not self.block:
            raise MemoryError
        self.offers = <Offer *>(<char *>self.block + (-<size_t>self.block & 63))
        self.terms = <Terms *>(self.offers + self.count)
        self.coarseness = max(0, (base + bound.span).bit_length() - LANE_BITS)
        self.owned = np.zeros((bidders, self.words), np.uint64)
        self.list_offers(usage.starts, owners, bound.values, bound.costs, bound.losses)
        self.track()
        self.mark_bids()
        self.mark_vectors(supply, bound, vectors)

    def __dealloc__(self):
        free(self.block)

    cdef spend(self, int64_t size):
        self.memory -= size
        if self.memory < 0:
            raise MemoryError

    cdef void list_offers(self, const int64_t[::1] starts, const int32_t[::1] owners, const int64_t[::1] values,
                          const int64_t[::1] costs, const int64_t[::1] losses):
        cdef Py_ssize_t at, bid
        cdef Offer *offer
        for at in range(self.count):
            bid, offer = self.bids[at], &self.offers[at]
            self.terms[at] = Terms(values[bid], costs[bid], losses[bid], 0, starts[bid], starts[bid + 1])
            offer.surplus, offer.owner = values[bid] - costs[bid], owners[bid]
            offer.block = self.offers[at - 1].block if at and self.offers[at - 1].owner == offer.owner else at
            lanes_of(&offer.lanes, (values[bid] >> self.coarseness) + 1, -(costs[bid] >> self.coarseness >> 5))
            self.owned[offer.owner, at >> 6] |= 1ULL << (at & 63)

    cdef track(self):
        worths = np.where(np.less(self.band_of, 0), self.prices, 0) * self.capacity
        cdef int64_t[::1] bit_of = np.full(self.width, -1, np.int64), until = np.zeros(self.width, np.int64)
        cdef Py_ssize_t at, entry, bit
        cdef Offer *offer
        for at in range(self.count):
            for entry in range(self.terms[at].start, self.terms[at].end):
                until[self.columns[entry]] = (at >> 6) + 1
        dearest = np.argsort(-worths)[: min(TRACKED, np.count_nonzero(worths))]
        self.tracked = tracked = dearest[np.lexsort((-worths[dearest], np.take(until, dearest)))]
        self.tracked_worth, self.wanted_until = worths[tracked].sum(), np.take(until, tracked)
        for bit in range(self.tracked.shape[0]):
            bit_of[self.tracked[bit]] = bit
            self.all_tracked[bit >> 6] |= 1ULL << (bit & 63)
        for at in range(self.count):
            offer = &self.offers[at]
            offer.tracked[0] = offer.tracked[1] = 0
            for entry in range(self.terms[at].start, self.terms[at].end):
                bit = bit_of[self.columns[entry]]
                if bit >= 0:
                    offer.tracked[bit >> 6] |= 1ULL << (bit & 63)
                    self.terms[at].tracked_cost += self.prices[self.columns[entry]] * self.lots[entry]

    cdef mark_bids(self):
        cdef int64_t[::1] most = np.zeros(self.width + 2, np.int64)
        cdef Py_ssize_t at, entry, column, row, word
        self.first_row, self.shift = np.zeros(self.width + 3, np.int64), np.zeros(self.width + 2, np.int64)
        for at in range(self.count):
            most[self.width] = max(most[self.width], self.terms[at].loss)
            most[self.width + 1] = max(most[self.width + 1], self.terms[at].cost if self.bands else 0)
            for entry in range(self.terms[at].start, self.terms[at].end):
                most[self.columns[entry]] = max(most[self.columns[entry]], self.lots[entry])
        for column in range(self.width + 2):
            while most[column] >> self.shift[column] > LEVELS:
                self.shift[column] += 1
            self.first_row[column + 1] = self.first_row[column] + (most[column] >> self.shift[column])
        self.spend(self.first_row[self.width + 2] * self.words * 8)
        self.over = np.zeros((self.first_row[self.width + 2] + 1, self.words), np.uint64)
        for at in range(self.count):
            self.mark(at, self.width, self.terms[at].loss)
            self.mark(at, self.width + 1, self.terms[at].cost if self.bands else 0)
            for entry in range(self.terms[at].start, self.terms[at].end):
                self.mark(at, self.columns[entry], self.lots[entry])
        for column in range(self.width + 2):
            for row in range(self.first_row[column + 1] - 1, self.first_row[column], -1):
                for word in range(self.words):
                    self.over[row - 1, word] |= self.over[row, word]

    cdef inline void mark(self, Py_ssize_t at, Py_ssize_t column, int64_t quantity) noexcept:
        quantity >>= self.shift[column]
        if quantity:
            self.over[self.first_row[column] + quantity - 1, at >> 6] |= 1ULL << (at & 63)

    cdef mark_vectors(self, supply, bound, vectors):
        cdef const int64_t[::1] starts = supply.vectors.starts, lots = supply.vectors.lots, rows
        cdef const int32_t[::1] columns = supply.vectors.columns
        cdef const int64_t[::1] worths = bound.vector_worths
        cdef Py_ssize_t band, at, place, entry, column, row, word
        placed = np.flatnonzero(supply.band_of >= 0)
        self.members = placed[np.argsort(supply.band_of[placed], kind="stable")]
        self.first_member = _starts(np.bincount(supply.band_of[placed], minlength=self.bands))
        self.first_word = _starts([len(listed) // 64 + 1 for listed in vectors])
        self.first_holding = _starts(np.where(supply.band_of >= 0, supply.capacity, 0))
        self.vector_words = self.first_word[self.bands]
        self.spend((self.first_holding[self.width] + 64) * self.vector_words * 8)
        self.holding = np.zeros((self.first_holding[self.width], self.vector_words), np.uint64)
        self.listed = np.zeros(self.vector_words, np.uint64)
        self.vector_worth = np.zeros(64 * self.vector_words, np.int64)
        for band in range(self.bands):
            rows = vectors[band]
            for at in range(rows.shape[0]):
                place = 64 * self.first_word[band] + at
                self.vector_worth[place] = worths[rows[at]]
                self.listed[place >> 6] |= 1ULL << (place & 63)
                for entry in range(starts[rows[at]], starts[rows[at] + 1]):
                    row = self.first_holding[columns[entry]] + lots[entry] - 1
                    self.holding[row, place >> 6] |= 1ULL << (place & 63)
        for column in range(self.width):
            for row in range(self.first_holding[column + 1] - 1, self.first_holding[column], -1):
                for word in range(self.vector_words):
                    self.holding[row - 1, word] |= self.holding[row, word]


cdef _starts(sizes):
    starts = np.zeros(len(sizes) + 1, np.int64)
    starts[1:] = np.cumsum(sizes)
    return starts
