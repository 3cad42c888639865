cimport cython


@cython.final
cdef class Buffer:
    cdef char* data
    cdef Py_ssize_t size, capacity

    cdef char* reserve(self, Py_ssize_t capacity) except NULL nogil
    cdef char* extend(self, Py_ssize_t count) except NULL nogil
    cdef void* zeros(self, Py_ssize_t size) except NULL nogil
    cdef void release(self) noexcept nogil
    cpdef bytes to_bytes(self)


cdef void* allocate(Py_ssize_t count, Py_ssize_t size) except NULL nogil


cdef extern from *:
    """
    #if defined(__GNUC__)
    /* Without the asm, gcc drops calls to a function that does nothing but prefetch. */
    #define streamseg_prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    #else
    #define streamseg_prefetch(address) ((void)0)
    #endif

    #if defined(__linux__)
    #include <sys/mman.h>
    static inline void streamseg_advise_huge(char *start, size_t size) {
        size_t skipped = -(size_t)start % 4096;
        if (size >= 1 << 21) madvise(start + skipped, size - skipped, MADV_HUGEPAGE);
    }
    #else
    #define streamseg_advise_huge(start, size) ((void)0)
    #endif
    """
    void advise_huge_pages "streamseg_advise_huge"(char* start, size_t size) noexcept nogil
    void prefetch "streamseg_prefetch"(const void* address) noexcept nogil
