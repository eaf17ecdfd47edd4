"""Prints the seconds that OpenBLAS takes to factor a random matrix of the given size, as JSON; null if SciPy has another BLAS."""

import json
import sys
import timeit

import numpy as np
from scipy.linalg import lapack

size = int(sys.argv[1])
matrix = np.asfortranarray(np.random.default_rng(1).random((size, size)))
work = matrix.copy(order="F")


def factor():
    work[:] = matrix
    lapack.dgetrf(work, overwrite_a=True)


seconds = min(timeit.repeat(factor, number=1, repeat=15))
with open("/proc/self/maps") as maps:
    print(json.dumps(seconds if "openblas" in maps.read() else None))
