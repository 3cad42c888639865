cimport cython

from streamseg.conform.rules cimport Rules
from streamseg.models.model cimport Model
from streamseg.state.taught cimport Taught
from streamseg.state.user_words cimport UserWords
from streamseg.tables.buffer cimport Buffer
from streamseg.text.line cimport Line, Text

# A word: its offsets in the text, in code points, and an index into the names of kinds.
cdef struct Span:
    Py_ssize_t start
    int length
    int kind

cdef enum:
    WORD_KIND, USER_KIND, NUMBER_KIND, ADDRESS_KIND, PUNCTUATION_KIND, FIRST_MODEL_KIND

# What to do with a line, as bits.
cdef enum:
    LEARN = 1
    SEARCH = 2
    KINDS = 4

cdef Py_ssize_t line_end(const Text* text, Py_ssize_t start) noexcept nogil
cdef Py_ssize_t next_line(const Text* text, Py_ssize_t end) noexcept nogil


@cython.final
cdef class Engine:
    cdef public Model model
    cdef public UserWords words
    cdef public Taught taught
    cdef public Rules rules
    cdef readonly Line line
    cdef Buffer spans

    cdef int run(self, Line line, const Text* text, int flags, Buffer spans) except -1 nogil
    cdef int run_line(
        self, Line line, const Text* text, Py_ssize_t start, Py_ssize_t stop, int flags,
        Buffer spans,
    ) except -1 nogil
    cdef int decide(self, Line line) except -1 nogil
    cdef int conform(self, Line line) except -1 nogil
    cdef int mark_known(self, Line line) except -1 nogil
