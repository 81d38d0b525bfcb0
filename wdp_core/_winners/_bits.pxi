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
