from streamseg.text.line cimport Line


cdef void glue_graphemes(Line line) noexcept nogil
cdef void glue_thai_clusters(Line line) noexcept nogil
