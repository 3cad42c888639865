from streamseg.text.line cimport Line


cdef void mark_addresses(Line line) noexcept nogil
