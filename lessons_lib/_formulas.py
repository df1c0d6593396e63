"""Keep a spreadsheet from calculating text, in a way that can be undone."""

import re

# Apostrophes are passed over, so that text which looks guarded is guarded once more.
_FORMULA = r"""['"\s]*[-=+@\uff0b\uff0d\uff1d\uff20]"""
# Where semicolons or tabs separate cells, a spreadsheet starts a new cell after each of them.
_BREAK = r"(?<=[;\t\r\n])"
_NEXT_CELL = rf"(?![\t\r\n])(?={_FORMULA})"


def starts_as_formula(text: str) -> bool:
    return re.match(_FORMULA, text) is not None


def guard_inside(text: str) -> str:
    """Put an apostrophe before each formula that would appear if the text were split into cells."""
    return re.sub(_BREAK + _NEXT_CELL, "'", text)


def unguard_inside(text: str) -> str:
    return re.sub(f"{_BREAK}'{_NEXT_CELL}", "", text)
