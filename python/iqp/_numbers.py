"""Exact numbers from whatever users have."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import InputError, TooLargeError
from ._types import Exact

# As for numbers in files: a short spelling must not ask for gigabytes.
MAX_EXPONENT = 10_000


def is_number(value: object) -> bool:
    return isinstance(value, (int, Decimal, numbers.Real)) or _is_numpy_bool(value)


def _is_numpy_bool(value: Any) -> bool:
    return getattr(value, "ndim", None) == 0 and getattr(value, "dtype", None) == "bool"


def simplest(value: Exact) -> Exact:
    """`value` as an `int` if it is whole."""
    return value.numerator if value.denominator == 1 else value


def exact(value: Any, place: str) -> Exact:
    """`value` with nothing rounded. A float means its shortest decimal. `place` is for error messages."""
    if type(value) is int:
        return value
    if isinstance(value, numbers.Integral) or _is_numpy_bool(value):
        return int(value)
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if not is_number(value):
        raise TypeError(f"{place} is {value!r:.60}, but must be an int, Fraction, Decimal or float")
    # `str` is the shortest spelling in the precision of the type, be it float or NumPy's float32.
    decimal = Decimal(float.__repr__(value) if isinstance(value, float) else str(value))
    if not decimal.is_finite():
        raise InputError(
            f"{place} is {'NaN' if decimal.is_nan() else 'infinite'}, but must be a finite number"
        )
    _, digits, exponent = decimal.as_tuple()
    if not -MAX_EXPONENT - len(digits) <= int(exponent) <= MAX_EXPONENT:
        raise TooLargeError(f"the exponent of {place} is past the limit of {MAX_EXPONENT}")
    return simplest(Fraction(decimal))


def side(value: Any, sign: int, place: str) -> Exact | None:
    """A lower (`sign` −1) or upper (+1) limit. `None` and the infinity of that sign leave it open."""
    if value is None or (is_number(value) and _is_infinite(value) and (value > 0) == (sign > 0)):
        return None
    return exact(value, place)


def _is_infinite(value: Any) -> bool:
    return value.is_infinite() if isinstance(value, Decimal) else bool(value in (float("inf"), float("-inf")))


def count(value: Any, place: str, least: int = 0) -> int:
    """A whole number from `least` up. Larger ones than any machine reaches are cut to 63 bits."""
    whole = exact(value, place)
    if not isinstance(whole, int) or whole < least:
        raise InputError(f"{place} is {value}, but must be a whole number, {least} or more")
    return min(whole, 2**63 - 1)
