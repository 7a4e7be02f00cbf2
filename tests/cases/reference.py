"""Writes accuracy.tsv and complex.tsv into this folder, with values from mpmath.

mpmath has no negative zero, so a zero part becomes a tiny one of its sign.
"""

import cmath
import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import mpmath as mp

mp.mp.dps = 400
random.seed(1961)
Function = Callable[..., Any]

REAL: dict[str, Function] = {
    **{name: getattr(mp, name) for name in ["sqrt", "exp", "expm1", "ln", "log10", "log1p"]},
    **{name: getattr(mp, name) for name in ["sin", "cos", "tan", "cot", "sec", "csc"]},
    **{name: getattr(mp, name) for name in ["asin", "acos", "atan", "sinh", "cosh", "tanh"]},
    **{name: getattr(mp, name) for name in ["asinh", "acosh", "atanh", "degrees", "radians"]},
    **{name: getattr(mp, name) for name in ["erf", "erfc", "gamma", "digamma", "sigmoid"]},
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "exp2": lambda x: mp.power(2, x),
    "log2": lambda x: mp.log(x, 2),
    "lgamma": lambda x: mp.re(mp.loggamma(x)),
}
PAIRS: dict[str, Function] = {"pow": mp.power, "hypot": mp.hypot, "atan2": mp.atan2, "log": mp.log}
GROWING = {"exp", "exp2", "expm1", "sinh", "cosh", "gamma", "sigmoid", "erfc"}


def arguments() -> Iterator[float]:
    for sign in (1, -1):
        for power in (-307, -160, -20, -8, -3, -1, 0, 0, 1, 1, 2, 5, 8, 20, 160, 307):
            yield sign * float(f"{random.uniform(1, 9):.6f}e{power}")
        yield from (sign * x for x in (1 - 2**-53, 0.999999, 1 + 1e-10, 1.4616, 26.5, 170.5, 709.5))


def real_rows() -> Iterator[str]:
    points = {name: [(x,) for x in arguments()] for name in REAL}
    pairs = {name: [(x, y) for x in arguments() for y in (-2.7, 0.31)] for name in PAIRS}
    for name, function in (REAL | PAIRS).items():
        for point in points.get(name) or pairs[name]:
            if name in GROWING and abs(point[0]) > 1e4:
                continue
            try:
                value = function(*map(mp.mpf, point))
            except ValueError:
                continue
            if mp.im(value) == 0 and 1e-307 < abs(value) < 1.7e308:
                yield f"{name}\t{' '.join(map(repr, point))}\t{float(mp.re(value))!r}\n"


def row_if_in_range(formula: str, z: complex, value: complex) -> Iterator[str]:
    if cmath.isfinite(value) and max(abs(value.real), abs(value.imag)) > 1e-300:
        yield f"{formula}\t{z.real!r} {z.imag!r}\t{value.real!r} {value.imag!r}\n"


def complex_rows() -> Iterator[str]:
    sizes = [(0.3, 0.4), (1e-200, 3e-200), (1.5e308, 1.1e308), (1 + 1e-9, 1e-9), (1.0, 1e-170)]
    sizes += [(710.2, 0.8), (0.8, 710.2), (30.0, 2.0), (1e160, 2.0), (1e-9, 1 - 1e-9)]
    points = [complex(a * x, b * y) for x, y in sizes for a, b in ((1, 1), (-1, 1), (-1, -1))]
    cuts = [(x, zero) for x in (-2.5, -0.5, 0.5, 2.5) for zero in (0.0, -0.0)]
    points += [complex(x, zero) for x, zero in cuts] + [complex(zero, y) for y, zero in cuts]
    names = "sqrt exp ln log10 sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
    formulas: dict[str, Function] = {f"{name}(z)": getattr(mp, name) for name in names.split()}
    formulas |= {"expm1(z)": mp.expm1, "log1p(z)": mp.log1p, "cbrt(z)": mp.cbrt, "abs(z)": abs}
    formulas |= {"z^-2": lambda z: z**-2, "z^0.75": lambda z: z**0.75, "2^z": lambda z: 2**z}
    formulas |= {"z^(0.5 + i/8)": lambda z: z ** mp.mpc(0.5, 0.125), "arg(z)": mp.arg}
    formulas |= {"(z/2 + 1e-300) / conj(z)": lambda z: (z / 2 + 1e-300) / mp.conj(z)}
    for formula, function in formulas.items():
        is_periodic = formula.startswith(("exp", "sin", "cos", "tan", "2^"))
        for z in points:
            if is_periodic and max(abs(z.real), abs(z.imag)) > 1e4:
                continue
            parts = [part or math.copysign(1, part) * mp.mpf("1e-350") for part in (z.real, z.imag)]
            yield from row_if_in_range(formula, z, complex(function(mp.mpc(*parts))))


def quotient_rows() -> Iterator[str]:
    sizes = [3e-322, 2e-300, 1e-289, 1e-200, 4e-151, 2e-150, 0.7]
    sizes += [4e149, 9e149, 1e200, 5e306, 1.7e308]
    turns = [(1.0, -0.9), (-0.3, 1.0), (1e-160, -1.0)]
    points = [complex(size * x, size * y) for size in sizes for x, y in turns]
    for w in points[::2]:
        for z in points[::5]:
            formula = f"z / ({w.real!r} + {w.imag!r} * i)"
            yield from row_if_in_range(formula, z, complex(mp.mpc(z) / mp.mpc(w)))


Path("accuracy.tsv").write_text("".join(real_rows()))
Path("complex.tsv").write_text("".join([*complex_rows(), *quotient_rows()]))
