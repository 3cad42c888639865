from streamseg.models.lattice.memory cimport Memory
from streamseg.models.lattice.tables cimport Tables
from streamseg.text.line cimport Line

cdef int build_lattice(Tables tables, Memory memory, Line line) except -1 nogil
