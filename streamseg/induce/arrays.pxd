# Views of the numpy arrays that the kernels work on.

from libc.stdint cimport int32_t, int64_t, uint8_t

ctypedef uint8_t[::1] Bytes
ctypedef int32_t[::1] Ints
ctypedef int64_t[::1] Longs
ctypedef double[::1] Doubles
ctypedef int32_t[:, ::1] Table
