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
    cdef uint64_t[8] marked
    cdef uint64_t left = 0
    cdef Py_ssize_t mask, word
    while first + 8 <= end:
        for word in range(8):
            marked[word] = 0
        for mask in range(count):
            for word in range(8):
                marked[word] |= masks[mask][first + word]
        for word in range(8):
            words[first + word] &= ~marked[word]
            left |= words[first + word]
        first += 8
    for word in range(first, end):
        if words[word]:
            marked[0] = 0
            for mask in range(count):
                marked[0] |= masks[mask][word]
            words[word] &= ~marked[0]
            left |= words[word]
    return left != 0
