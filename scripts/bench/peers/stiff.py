"""The stiff test problems by solve_ivp, with exact Jacobians. Prints [problem, method, seconds, final state] rows."""

import json
import time

import numpy as np
from scipy.integrate import solve_ivp


def robertson(_, y):
    a, b, c = y
    return [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b]


def robertson_jacobian(_, y):
    _, b, c = y
    return np.array([[-0.04, 1e4 * c, 1e4 * b], [0.04, -1e4 * c - 6e7 * b, -1e4 * b], [0, 6e7 * b, 0]])


HIRES = np.zeros((8, 8))
HIRES[0, :3], HIRES[1, :2], HIRES[2, 2:5] = [-1.71, 0.43, 8.32], [1.71, -8.75], [-10.03, 0.43, 0.035]
HIRES[3, 1:4], HIRES[4, 4:7], HIRES[5, 3:7] = [8.32, 1.71, -1.12], [-1.745, 0.43, 0.43], [0.69, 1.71, -0.43, 0.69]
HIRES[6:, 6] = [-1.81, 1.81]
BINDING, SOURCE = np.array([0, 0, 0, 0, 0, -280.0, 280, -280]), np.eye(8)[0] * 0.0007


def hires(_, y):
    return HIRES @ y + BINDING * (y[5] * y[7]) + SOURCE


def hires_jacobian(_, y):
    return HIRES + np.outer(BINDING, [0, 0, 0, 0, 0, y[7], 0, y[5]])


def oregonator(_, y):
    a, b, c = y
    return [77.27 * (b + a * (1 - 8.375e-6 * a - b)), (c - (1 + a) * b) / 77.27, 0.161 * (a - c)]


def oregonator_jacobian(_, y):
    a, b, _ = y
    first = [77.27 * (1 - 1.675e-5 * a - b), 77.27 * (1 - a), 0]
    return np.array([first, [-b / 77.27, -(1 + a) / 77.27, 1 / 77.27], [0.161, 0, -0.161]])


def van_der_pol(_, y):
    x, v = y
    return [v, 1000 * (1 - x * x) * v - x]


def van_der_pol_jacobian(_, y):
    x, v = y
    return np.array([[0, 1], [-2000 * x * v - 1, 1000 * (1 - x * x)]])


PROBLEMS = {
    "robertson": (robertson, robertson_jacobian, [1, 0, 0], 1e11, 1e-24),
    "hires": (hires, hires_jacobian, [1, 0, 0, 0, 0, 0, 0, 0.0057], 321.8122, 1e-16),
    "oregonator": (oregonator, oregonator_jacobian, [1, 2, 3], 360, 1e-14),
    "van-der-pol": (van_der_pol, van_der_pol_jacobian, [2, 0], 2000, 1e-14),
}
# Radau and BDF are written in Python, and each is tried only where it has a chance.
TOLERANCES = {"LSODA": np.logspace(-7, -12, 11), "Radau": [1e-5, 1e-6, 1e-7], "BDF": [1e-9]}

rows = []
for name, (rate, jacobian, start, end, atol) in PROBLEMS.items():
    for method, tolerances in TOLERANCES.items():
        for rtol in tolerances:
            times = []
            for _ in range(3 if method == "LSODA" else 1):
                began = time.perf_counter()
                solution = solve_ivp(rate, (0, end), start, method, jac=jacobian, rtol=rtol, atol=atol)
                times.append(time.perf_counter() - began)
            rows.append([name, method, min(times), list(solution.y[:, -1])])
print(json.dumps(rows))
