"""Prints numpy.interp's fastest time in nanoseconds, and the mean result.

The argument is the number of knots. Standard input holds the knots, their values and the column.
"""

import sys
import timeit

import numpy

knots = int(sys.argv[1])
xs, ys, column = numpy.split(numpy.frombuffer(sys.stdin.buffer.read()).copy(), [knots, 2 * knots])
times = timeit.repeat(lambda: numpy.interp(column, xs, ys), number=1, repeat=30)
print(min(times) * 1e9, numpy.interp(column, xs, ys).mean())
