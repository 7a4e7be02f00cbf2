"""Times CasADi's virtual machine on a reaction network, whose text is standard input.

Prints the nanoseconds for the rates, for the sparse Jacobian and to build that, and then the sum
of the sizes of each one's results, where state `i` is `1 + i / states`.
"""

import sys
import time

import casadi
import numpy

ROUNDS = 15
CALLS = 20
OPTIONS = {"cse": True}


def measure(function: casadi.Function) -> tuple[float, float]:
    """Calls from `map` and through `buffer`, so that Python does not count."""
    count = function.nnz_in(0)
    inputs = numpy.tile(1 + numpy.arange(count) / count, CALLS)
    outputs = numpy.zeros(function.nnz_out(0) * CALLS)
    mapped = function.map(CALLS)
    buffer, call = mapped.buffer()
    buffer.set_arg(0, inputs.data)
    buffer.set_res(0, outputs.data)
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter_ns()
        call()
        times.append(time.perf_counter_ns() - start)
    return min(times) / CALLS, float(numpy.abs(outputs).sum()) / CALLS


def main() -> None:
    lines = [line.rstrip(";").split(" = ") for line in sys.stdin.read().splitlines()]
    count = sum(not name.startswith("let ") for name, _ in lines)
    states = casadi.SX.sym("x", count)
    known = {f"x{i}": states[i] for i in range(count)}
    for name, formula in lines:
        known[name] = known[name.removeprefix("let ")] = eval(formula, {}, known)
    rates = casadi.vertcat(*(known[name] for name, _ in lines if " " not in name))

    start = time.perf_counter_ns()
    jacobian = casadi.Function("j", [states], [casadi.jacobian(rates, states)], OPTIONS)
    building = time.perf_counter_ns() - start
    rates_time, rates_sum = measure(casadi.Function("f", [states], [rates], OPTIONS))
    jacobian_time, jacobian_sum = measure(jacobian)
    print(rates_time, jacobian_time, building, rates_sum, jacobian_sum)


sys.setrecursionlimit(100_000)
main()
