cdef extern from * nogil:
    """
    #define bc_lowest(word) __builtin_ctzll(word)
    #define bc_highest(word) (63 - __builtin_clzll(word))
    #define bc_peek(place) __atomic_load_n(place, __ATOMIC_RELAXED)
    #define bc_post(place, value) __atomic_store_n(place, value, __ATOMIC_RELAXED)
    #define bc_ticket(place) __atomic_fetch_add(place, 1, __ATOMIC_RELAXED)
    """
    int lowest "bc_lowest"(uint64_t word)
    int highest "bc_highest"(uint64_t word)
    int64_t peek "bc_peek"(int64_t *place)
    void post "bc_post"(int64_t *place, int64_t value)
    int64_t ticket "bc_ticket"(int64_t *place)


cdef inline bint clear(uint64_t *words, const uint64_t **masks, Py_ssize_t count, Py_ssize_t first,
                       Py_ssize_t end) noexcept nogil:
    """Take what the masks mark out of a range of words. Returns whether any bit is left there."""
    cdef uint64_t[8] block
    cdef uint64_t left = 0, some
    cdef Py_ssize_t done, until, mask, word
    while first + 8 <= end:
        for word in range(8):
            block[word] = words[first + word]
        done = 0
        while True:
            some = 0
            for word in range(8):
                some |= block[word]
            if not some or done == count:
                break
            until = min(count, done + 16)
            for mask in range(done, until):
                for word in range(8):
                    block[word] &= ~masks[mask][first + word]
            done = until
        for word in range(8):
            words[first + word] = block[word]
        left |= some
        first += 8
    for word in range(first, end):
        some = words[word]
        if some:
            for mask in range(count):
                some &= ~masks[mask][word]
            words[word] = some
            left |= some
    return left != 0
