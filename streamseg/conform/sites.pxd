from libc.stdint cimport uint8_t, uint64_t

from streamseg.text.line cimport PUNCTUATION_CUT, Line, is_cut

# In the order of rule.ATTRIBUTES: those that are text, then those that are numbers.
cdef enum:
    LEFT, RIGHT, BEFORE, AFTER, LEFT_START, LEFT_END, RIGHT_START, RIGHT_END, LAST_TWO, NEXT_TWO
    LEFT_LENGTH, RIGHT_LENGTH, LEFT_KIND, RIGHT_KIND, OPENING_KIND, BEFORE_KIND, AFTER_KIND
    SURNAME, LEFT_CLASS, RIGHT_CLASS, LEFT_PART, RIGHT_PART
    ATTRIBUTE_COUNT

# A gap, and the model's nearest cuts on either side of it.
cdef struct Site:
    int start, gap, end

cdef struct Stretch:
    int start, end


cdef inline int found_at(uint8_t gap) noexcept nogil:
    # As in Rule.found.
    return is_cut(gap) + (gap == PUNCTUATION_CUT)


cdef Site site_at(Line line, int gap) noexcept nogil
cdef uint64_t value_at(Line line, Site site, int attribute) noexcept nogil
cpdef uint64_t text_value(str text) noexcept
