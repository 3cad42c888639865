from libc.stdint cimport int32_t, int64_t, uint64_t

cdef enum:
    LOG_UNIT = 65536   # one nat
    TABLED = 4096

cdef int32_t LOGS[TABLED + 1]


cdef inline int64_t ln(uint64_t n) noexcept nogil:
    # In units of 1/LOG_UNIT, and 0 for 0. Beyond the table, interpolated between its entries.
    if n <= TABLED:
        return LOGS[n]
    cdef int shift = 4
    while n >> shift >= TABLED:
        shift += 4
    cdef uint64_t whole = n >> shift
    cdef uint64_t part = n - (whole << shift)
    cdef int64_t between = (LOGS[whole + 1] - LOGS[whole]) * part >> shift
    return LOGS[whole] + between + (<int64_t>shift * LOGS[TABLED] + 6) // 12
