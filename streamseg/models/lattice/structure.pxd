from streamseg.models.lattice.classes cimport Word
from streamseg.models.lattice.tables cimport Tables
from streamseg.text.line cimport Line

cdef void label(Tables tables, Line line, const Word* word) noexcept nogil
