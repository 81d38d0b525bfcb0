# Any multiple of the prices gives a bound too, and deep in the search another multiple is often much tighter.
# Eight are carried side by side in coarse 32-bit units, always rounded in favour of going on.

cdef enum:
    LANE_BITS = 29

cdef extern from * nogil:
    """
    #include <stdint.h>
    typedef int32_t bc_four __attribute__((vector_size(16), aligned(4)));
    typedef struct { bc_four low, high; } bc_lanes;
    static const bc_lanes bc_thirty_seconds = {{0, 18, 25, 29}, {31, 34, 36, 41}};

    static inline void bc_lanes_add(bc_lanes *lanes, int32_t worth) {
        lanes->low += bc_thirty_seconds.low * worth;
        lanes->high += bc_thirty_seconds.high * worth;
    }
    static inline void bc_lanes_of(bc_lanes *lanes, int32_t value, int32_t worth) {
        lanes->low = lanes->high = (bc_four){value, value, value, value};
        bc_lanes_add(lanes, worth);
    }
    static inline int bc_lanes_absorb(bc_lanes *spare, bc_lanes *best, const bc_lanes *offer) {
        typedef uint64_t two __attribute__((vector_size(16)));
        bc_four low = offer->low - best->low, high = offer->high - best->high;
        two signs = (two)((spare->low + low) | (spare->high + high));
        low &= ~(low >> 31), high &= ~(high >> 31);
        spare->low += low, spare->high += high, best->low += low, best->high += high;
        return !((signs[0] | signs[1]) & 0x8000000080000000ULL);
    }
    """
    ctypedef struct Lanes "bc_lanes":
        pass
    # `worth` is a thirty-second of a worth at the prices themselves.
    void lanes_add "bc_lanes_add"(Lanes *lanes, int32_t worth)
    void lanes_of "bc_lanes_of"(Lanes *lanes, int32_t value, int32_t worth)
    # Raise a bidder's best, and `spare` with it, to an offer. True if no lane would be negative with that offer taken.
    int lanes_absorb "bc_lanes_absorb"(Lanes *spare, Lanes *best, const Lanes *offer)
