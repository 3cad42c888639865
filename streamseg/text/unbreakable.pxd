from streamseg.text.line cimport Line


cdef void apply_text_rules(Line line) noexcept nogil
