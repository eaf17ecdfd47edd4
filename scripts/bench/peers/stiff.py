"""The stiff test problems by odeint and solve_ivp, with exact Jacobians. Prints [problem, method, seconds, final state] rows.

Small states are unpacked into Python's floats, whose arithmetic is quicker than that of NumPy's scalars.
"""

import json
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp


def robertson(_, y):
    a, b, c = y.tolist()
    return [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b]


def robertson_jacobian(_, y):
    _, b, c = y.tolist()
    return np.array([[-0.04, 1e4 * c, 1e4 * b], [0.04, -1e4 * c - 6e7 * b, -1e4 * b], [0, 6e7 * b, 0]])


HIRES = np.zeros((8, 8))
HIRES[0, :3], HIRES[1, :2], HIRES[2, 2:5] = [-1.71, 0.43, 8.32], [1.71, -8.75], [-10.03, 0.43, 0.035]
HIRES[3, 1:4], HIRES[4, 4:7], HIRES[5, 3:7] = [8.32, 1.71, -1.12], [-1.745, 0.43, 0.43], [0.69, 1.71, -0.43, 0.69]
HIRES[6:, 6] = [-1.81, 1.81]
BINDING = np.array([0, 0, 0, 0, 0, -280.0, 280, -280])


def hires(_, y):
    a, b, c, d, e, f, g, h = y.tolist()
    bound = 280 * f * h - 1.81 * g
    return [
        -1.71 * a + 0.43 * b + 8.32 * c + 0.0007,
        1.71 * a - 8.75 * b,
        -10.03 * c + 0.43 * d + 0.035 * e,
        8.32 * b + 1.71 * c - 1.12 * d,
        -1.745 * e + 0.43 * f + 0.43 * g,
        -280 * f * h + 0.69 * d + 1.71 * e - 0.43 * f + 0.69 * g,
        bound,
        -bound,
    ]


def hires_jacobian(_, y):
    return HIRES + np.outer(BINDING, [0, 0, 0, 0, 0, y[7], 0, y[5]])


def oregonator(_, y):
    a, b, c = y.tolist()
    return [77.27 * (b + a * (1 - 8.375e-6 * a - b)), (c - (1 + a) * b) / 77.27, 0.161 * (a - c)]


def oregonator_jacobian(_, y):
    a, b, _ = y.tolist()
    first = [77.27 * (1 - 1.675e-5 * a - b), 77.27 * (1 - a), 0]
    return np.array([first, [-b / 77.27, -(1 + a) / 77.27, 1 / 77.27], [0.161, 0, -0.161]])


def van_der_pol(_, y):
    x, v = y.tolist()
    return [v, 1000 * (1 - x * x) * v - x]


def van_der_pol_jacobian(_, y):
    x, v = y.tolist()
    return np.array([[0, 1], [-2000 * x * v - 1, 1000 * (1 - x * x)]])


PROBLEMS = {
    "robertson": (robertson, robertson_jacobian, [1, 0, 0], 1e11, 1e-24),
    "hires": (hires, hires_jacobian, [1, 0, 0, 0, 0, 0, 0, 0.0057], 321.8122, 1e-16),
    "oregonator": (oregonator, oregonator_jacobian, [1, 2, 3], 360, 1e-14),
    "van-der-pol": (van_der_pol, van_der_pol_jacobian, [2, 0], 2000, 1e-14),
}
# Radau and BDF are written in Python, and each is tried only where it has a chance.
HALF_DECADES = np.logspace(-7, -12, 11)
TOLERANCES = {"odeint": HALF_DECADES, "LSODA": HALF_DECADES, "Radau": [1e-5, 1e-6, 1e-7], "BDF": [1e-9]}
REPEATS = {"odeint": 30, "LSODA": 3, "Radau": 1, "BDF": 1}


def final_state(method, rtol, rate, jacobian, start, end, atol):
    """odeint is LSODA too, but its loop over the steps is compiled."""
    if method == "odeint":
        return odeint(rate, start, (0, end), Dfun=jacobian, rtol=rtol, atol=atol, mxstep=10**6, tfirst=True)[-1]
    return solve_ivp(rate, (0, end), np.array(start, float), method, jac=jacobian, rtol=rtol, atol=atol).y[:, -1]


rows = []
for name, problem in PROBLEMS.items():
    for method, tolerances in TOLERANCES.items():
        for rtol in tolerances:
            times = []
            for _ in range(REPEATS[method]):
                began = time.perf_counter()
                state = final_state(method, rtol, *problem)
                times.append(time.perf_counter() - began)
            rows.append([name, method, min(times), list(state)])
print(json.dumps(rows))
