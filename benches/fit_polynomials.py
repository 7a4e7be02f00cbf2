"""Prints the polynomials of fast mode's `exp` and `sin`, from the lowest power up. Needs mpmath."""

from collections.abc import Callable
from typing import Any

import mpmath

mpmath.mp.dps = 60


def show(name: str, function: Callable[[Any], Any], low: float, high: float, terms: int) -> None:
    factors, error = mpmath.chebyfit(function, [low, high], terms, error=True)
    print(f"// {name}: within {float(error):.1e}")
    print([float(factor) for factor in reversed(factors)])


def sine_rest(square: Any) -> Any:
    root = mpmath.sqrt(square)
    return (root - mpmath.sin(root)) / root**3


show("EXP_FIT", lambda r: mpmath.hyp1f1(1, 3, r) / 2, -0.3466, 0.3466, 10)
show("SIN_FIT", sine_rest, 1e-20, 2.4675, 8)
