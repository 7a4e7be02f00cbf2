"""Prints numexpr's fastest time in nanoseconds, and the mean result.

The arguments are an element type, a formula and its variables. Standard input holds their columns.
"""

import sys
import timeit

import numexpr
import numpy

element, formula, *names = sys.argv[1:]
table = numpy.frombuffer(sys.stdin.buffer.read(), element).reshape(len(names), -1)
columns = {name: column.copy() for name, column in zip(names, table)}
out = numpy.empty(table.shape[1], element)
numexpr.set_num_threads(1)
times = timeit.repeat(lambda: numexpr.evaluate(formula, columns, out=out), number=1, repeat=15)
print(min(times) * 1e9, out.mean().real)
