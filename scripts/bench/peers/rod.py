"""The heat equation on a rod of N nodes, by LSODA. Usage: rod.py N END ERROR. Prints the least seconds to that error."""

import json
import sys
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp

n, end, allowed = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
k = (n + 1) ** 2
x = np.arange(1, n + 1) / (n + 1)
start = np.sin(np.pi * x) + np.sin(5 * np.pi * x)
exact = sum(np.sin(m * np.pi * x) * np.exp(-4 * k * end * np.sin(m * np.pi / (2 * n + 2)) ** 2) for m in (1, 5))


def rate(t, u):
    change = -2 * u
    change[1:] += u[:-1]
    change[:-1] += u[1:]
    return k * change


def by_solve_ivp(**band):
    return lambda rtol: solve_ivp(rate, (0, end), start, "LSODA", [end], rtol=rtol, atol=rtol / 10, **band).y[:, -1]


def by_odeint(**band):
    return lambda rtol: odeint(rate, start, [0, end], rtol=rtol, atol=rtol / 10, tfirst=True, mxstep=10**6, **band)[-1]


def seconds(run, repeats):
    """At the loosest tolerance that meets the error."""
    rtol = next(rtol for rtol in 10 ** -np.arange(3, 12, 0.5) if np.max(np.abs(run(rtol) - exact)) <= allowed)
    times = []
    for _ in range(repeats):
        before = time.process_time()
        run(rtol)
        times.append(time.process_time() - before)
    return min(times)


print(json.dumps({
    "plain": min(seconds(by_solve_ivp(), 3), seconds(by_odeint(), 3)),
    "banded": min(seconds(by_solve_ivp(lband=1, uband=1), 20), seconds(by_odeint(ml=1, mu=1), 20)),
}))
