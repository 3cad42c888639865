from streamseg.models.adaptive.sheet cimport Sheet


cdef void write_keys(Sheet* sheet) noexcept nogil
