"""One transformation: its conditions, its stored form, and its wording.

Conditions speak of the model's words around a gap. `left` is the text from the model's last cut
up to the gap, and `right` runs on to its next cut: two words where the model cut, and the two
pieces of one word where it did not. `before` and `after` are the words beyond those.
"""

from typing import Any, NamedTuple

LONGEST_TEXT = 16  # characters in a condition
LONG = 5  # this length stands for all greater ones too

# Each attribute's wording, in the order of the numbers in sites.pxd.
_TEXTS = {
    "left": "left is {}",
    "right": "right is {}",
    "before": "the word before is {}",
    "after": "the word after is {}",
    "left_start": "left starts with {}",
    "left_end": "left ends with {}",
    "right_start": "right starts with {}",
    "right_end": "right ends with {}",
    "last_two": "the text before ends with {}",
    "next_two": "the text after starts with {}",
}
_LENGTHS = {"left_length": "left has {}", "right_length": "right has {}"}
_KINDS = {
    "left_kind": "left ends with {}",
    "right_kind": "right starts with {}",
    "opening_kind": "left starts with {}",
    "before_kind": "left follows {}",
    "after_kind": "right precedes {}",
}
_FLAGS = {"surname": "left is a surname"}
# Their values are the model's: a number, kept with the name that the model has for it.
LABELS = {
    "left_class": "left's class is {}",
    "right_class": "right's class is {}",
    "left_part": "left's part is {}",
    "right_part": "right's part is {}",
}
ATTRIBUTES = _TEXTS | _LENGTHS | _KINDS | _FLAGS | LABELS

KIND_NAMES = (
    "a space or the line's end",
    "a Han character",
    "a Han numeral",
    "hiragana",
    "katakana",
    "a letter of an unspaced script",
    "a letter",
    "a digit",
    "a linking mark",
    "punctuation",
)
# For what a rule finds at a gap (a join, a cut, or the cut at punctuation), its verb if it joins
# and if it cuts. Punctuation is apart so that no rule learned between words swallows a comma.
_VERBS = (
    ("keep whole", "split"),
    ("merge", "keep apart"),
    ("merge across punctuation", "keep apart at punctuation"),
)


class Rule(NamedTuple):
    """Where the model's decision was `found` and the conditions hold, make it `cut`.

    A rule that keeps what it found is an exception to those before it.
    """

    found: int
    cut: bool
    conditions: dict[str, Any]

    @classmethod
    def restore(cls, stored: Any) -> "Rule":
        """The rule that `list(rule)` stored, or a ValueError."""
        match stored:
            case [int(found), bool(cut), dict(conditions)] if (
                0 <= found < len(_VERBS) and conditions and are_conditions(conditions)
            ):
                ordered = {name: conditions[name] for name in ATTRIBUTES if name in conditions}
                return cls(found, cut, ordered)
        raise ValueError("it holds a malformed rule")

    def __str__(self) -> str:
        rest = dict(self.conditions)
        text = _VERBS[self.found][self.cut]
        if "left" in rest or "right" in rest:
            text += f" {rest.pop('left', '…')} | {rest.pop('right', '…')}"
        clauses = [ATTRIBUTES[name].format(_word(name, value)) for name, value in rest.items()]
        return f"{text} where {', '.join(clauses)}" if clauses else text


def are_conditions(conditions: dict[str, Any]) -> bool:
    return all(_is_condition(name, value) for name, value in conditions.items())


def _is_condition(name: str, value: Any) -> bool:
    if name in _TEXTS:
        return type(value) is str and 0 < len(value) <= LONGEST_TEXT
    if name in LABELS:
        match value:
            case [int(number), str()]:
                return 0 <= number < 256
        return False
    if type(value) is not int:
        return False
    if name in _LENGTHS:
        return 1 <= value <= LONG
    return 0 <= value < len(KIND_NAMES) if name in _KINDS else name in _FLAGS and value == 1


def _word(name: str, value: Any) -> str:
    if name in _LENGTHS:
        return "1 character" if value == 1 else f"{value}{' or more' * (value == LONG)} characters"
    if name in _KINDS:
        return KIND_NAMES[value]
    return (value[1] or "none") if name in LABELS else str(value)
