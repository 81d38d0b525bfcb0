# The table of the recurrence: for a bidder and a usage vector, the most that this bidder and later ones can add.

cdef int64_t UNKNOWN = INT64_MAX


@cython.final
cdef class States:
    cdef int64_t *slots  # each is the bidder's block plus one (zero if free), the ceiling, then the packed vector
    cdef Py_ssize_t key_words, size, filled
    cdef int64_t memory

    def __init__(self, Py_ssize_t key_words, int64_t memory):
        self.key_words, self.memory = key_words, memory
        self.grow(64)

    def __dealloc__(self):
        free(self.slots)

    cdef inline int64_t *find(self, int64_t mark, const int64_t *key) noexcept nogil:
        cdef uint64_t mixed = mark * 0xD6E8FEB86659FD93ULL
        cdef Py_ssize_t word
        cdef int64_t *slot
        for word in range(self.key_words):
            mixed = (mixed ^ (mixed >> 32) ^ <uint64_t>key[word]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 32
        while True:
            slot = self.slots + (mixed & (self.size - 1)) * (self.key_words + 2)
            if not slot[0] or (slot[0] == mark and not memcmp(slot + 2, key, 8 * self.key_words)):
                return slot
            mixed += 1

    cdef inline int64_t ceiling(self, int64_t block, const int64_t *key) noexcept nogil:
        cdef int64_t *slot = self.find(block + 1, key)
        return slot[1] if slot[0] else UNKNOWN

    cdef int lower(self, int64_t block, const int64_t *key, int64_t ceiling) except -1 nogil:
        cdef int64_t *slot = self.find(block + 1, key)
        if slot[0]:
            slot[1] = min(slot[1], ceiling)
            return 0
        slot[0], slot[1] = block + 1, ceiling
        memcpy(slot + 2, key, 8 * self.key_words)
        self.filled += 1
        return self.grow(2 * self.size) if 3 * self.filled > 2 * self.size else 0

    cdef int grow(self, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t stride = self.key_words + 2, before = self.size, at
        cdef int64_t *old = self.slots
        cdef int64_t *new = NULL
        if (size + before) * stride * 8 <= self.memory:
            new = <int64_t *>calloc(size, stride * 8)
        if not new:
            return out_of_memory()
        self.slots, self.size = new, size
        for at in range(before):
            if old[at * stride]:
                memcpy(self.find(old[at * stride], old + at * stride + 2), old + at * stride, stride * 8)
        free(old)
        return 0


cdef int out_of_memory() except -1 with gil:
    raise MemoryError
