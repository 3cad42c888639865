from libc.stdint cimport int16_t, int64_t

from streamseg.tables.map cimport Map

cdef Map read_map(dict document, str key, int64_t greatest)
cdef Map read_index(dict document, str key)
cdef const int16_t* read_costs(dict document, str key, Py_ssize_t count) except NULL
