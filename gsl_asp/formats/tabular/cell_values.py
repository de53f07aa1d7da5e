"""The value of what a library found in a cell of a sheet or a Parquet file."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gsl_asp.formats.sql.sqlite_values import binary
from gsl_asp.values.spelling import from_float, in_utc
from gsl_asp.values.types import Value


def cell_value(found: Any) -> Value:
    match found:
        case float():
            return from_float(found)
        case Decimal():
            return Fraction(found)
        case datetime():
            return in_utc(found)
        case timedelta():
            return Fraction(found // timedelta(microseconds=1), 10**6)
        case time():
            return str(found)
        case bytes():
            return binary(found)
    value: Value = found
    return value
