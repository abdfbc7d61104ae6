"""One rate for files whose clocks disagree a little."""

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.formats.options import DRIFT as DRIFT

# Rates worked out from rounded time columns differ in their last digits.
_ROUNDING = 1e-4


def same_rate(first: float | None, second: float | None, tolerance: float = _ROUNDING) -> bool:
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=tolerance)


def common_rate(rates: Sequence[float | None]) -> float | None:
    """The roundest rate within the spread of those that are near the first."""
    near = [rate for rate in rates if rate and same_rate(rate, rates[0], DRIFT)]
    if not near or same_rate(min(near), max(near)):
        return rates[0]
    rounded = (float(f"{median(near):.{digits}g}") for digits in range(1, 10))
    inside = (rate for rate in rounded if min(near) <= rate <= max(near))
    fitting = (rate for rate in inside if all(same_rate(rate, each, DRIFT) for each in near))
    return next(fitting, rates[0])


def rate_notices(own_rates: Iterable[float | None], used: float | None) -> Iterator[Notice]:
    """The spread of the files' own rates, where they were all taken to be `used`."""
    near = [rate for rate in own_rates if rate and same_rate(rate, used, DRIFT)]
    if near and not (same_rate(min(near), used) and same_rate(max(near), used)):
        yield Notice(
            f"The files' rates run from {min(near):.5g} to {max(near):.5g} Hz, as rates from time "
            f"stamps do; all are taken to be {used:g} Hz",
            code="rates_drift",
        )


def check_rate(rate: float | None, name: str, expected: float | None, origin: str) -> None:
    def stated(value: float | None) -> str:
        return "states no rate" if value is None else f"is at {value:g} Hz"

    if not same_rate(rate, expected):
        remedy = "add a resample step to preprocess" if rate and expected else "give dataset.rate"
        raise EmgxError(f"{name} {stated(rate)}, but {origin} {stated(expected)}; {remedy}")
