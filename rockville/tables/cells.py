"""Numbers, angles and yes-or-no, as people type them. What could mean two things is refused."""

import re
from decimal import Decimal

from rockville.tables.sheets import Row, could_be_thousands

_PLAIN = r"(?:\d{1,15}(?:[.,]\d{0,30})?|[.,]\d{1,30})"
_NUMBER = re.compile(rf"[+-]?{_PLAIN}(?:E[+-]?\d\d?)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3}){0,3})(?:(?!\2)[.,](\d{1,30}))?", re.ASCII)
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW+-]?)\ *(?P<degrees>{_PLAIN}(?:E-\d\d?)?)
    (?:(?:\ *[°:D-]\ *|\ +)(?P<minutes>{_PLAIN})(?:(?:\ *[':-]\ *|\ +)(?P<seconds>{_PLAIN})\ *(?:"|'')?|\ *')?|\ *°)?
    \ *(?P<after>[NSEW]?)""",
    re.ASCII | re.VERBOSE,
)
_LOOK_ALIKES = str.maketrans("−–º˚′’´″”", "--°°'''\"\"")
_YES = ("yes", "y", "true", "1", "x", "fixed", "v", "ja", "wahr", "oui", "vrai")
_NO = ("", "no", "n", "false", "0", "free", "nein", "falsch", "non", "faux")


def number(row: Row, column: str) -> Decimal | None:
    """A number with a decimal point or comma, or None for an empty cell."""
    text = row[column].translate(_LOOK_ALIKES)
    if not text:
        return None
    if could_be_thousands(text) and not _is_decimal_mark(text[-4], row):
        decimal, whole = text.replace(",", "."), text[:-4] + text[-3:]
        raise row.refusal(column, f"could be {decimal} or {whole}. Write it as {text}0 or as {whole}.")
    if _NUMBER.fullmatch(text):
        value = _decimal(text)
        if int(value.as_tuple().exponent) > 0:
            raise row.refusal(column, "has lost digits to its exponent. Widen the column, and save the file again.")
        return value
    if grouped := _GROUPED.fullmatch(text):
        return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise row.refusal(column, "is not a number. Write it without a unit, or leave the cell empty.")


def _is_decimal_mark(mark: str, row: Row) -> bool:
    """By the table's other numbers; failing those, by its separator, since a semicolon goes with a decimal comma."""
    return (row.table.decimal_marks or {"," if row.table.separator == ";" else "."}) == {mark}


def _decimal(text: str | None) -> Decimal:
    return Decimal((text or "0").replace(",", "."))


def angle(row: Row, column: str, hemispheres: str = "") -> tuple[Decimal, bool] | None:
    """An angle in seconds, and whether a sign or one of the two `hemispheres` (positive first) was given."""
    if not row[column]:
        return None
    match = _ANGLE.fullmatch(" ".join(row[column].translate(_LOOK_ALIKES).upper().split()))
    if not match:
        raise row.refusal(column, "is not an angle. Write decimal degrees, or degrees, minutes and seconds: 37 55 33.4")
    side = match["before"] + match["after"]
    if side not in ("", "+", "-", *hemispheres):
        letters = f"either a sign or one of {' and '.join(hemispheres)}" if hemispheres else "no letter"
        raise row.refusal(column, f"should have {letters}.")
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    if not all(part.isdecimal() for part in parts[:-1]) or any(_decimal(part) > 60 for part in parts[1:]):
        raise row.refusal(column, "is not an angle: minutes and seconds run to 60, and only the last has a fraction.")
    if len(parts) == 2 and ":" in row[column]:
        raise row.refusal(column, "may be a time of day that a spreadsheet has cut short. Give the seconds too.")
    seconds = sum((_decimal(part) * unit for part, unit in zip(parts, (3600, 60, 1), strict=False)), Decimal())
    if seconds > 360 * 3600:
        raise row.refusal(column, "is more than 360 degrees. Set degrees, minutes and seconds apart with blanks.")
    return -seconds if side in ("-", *hemispheres[1:]) else seconds, bool(side)


def flag(row: Row, column: str) -> bool:
    """A yes or a no. An empty cell is a no."""
    if row[column].lower() not in _YES + _NO:
        raise row.refusal(column, "should be yes, no or empty.")
    return row[column].lower() in _YES


def whole(row: Row, column: str) -> int | None:
    """A whole number that is not negative, or None for an empty cell."""
    if not row[column]:
        return None
    if match := re.fullmatch(r"(\d{1,15})(?:[.,]00?)?", row[column], re.ASCII):
        return int(match[1])
    raise row.refusal(column, "should be a whole number.")
