"""Two PDEs by second-order differences, given their sparse Jacobians. Usage: pde.py PROBLEM NODES ERROR.

Prints the final state, variable by variable, and each method's time at the loosest tolerance that comes that close to it.
The boundary values are known, so the unknowns are the inner nodes.
"""

import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.integrate import odeint, solve_ivp


def second_difference(n):
    return (n + 1) ** 2 * sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (n, n))


class Brusselator:
    """u and v alternate, which makes the Jacobian a band."""

    end = 10
    variables = 2

    def __init__(self, n):
        self.c = 0.02 * (n + 1) ** 2
        self.start = np.full(2 * n, 3.0)
        self.start[::2] = 1 + np.sin(2 * np.pi * np.arange(1, n + 1) / (n + 1))
        self.padded = np.tile([1.0, 3.0], n + 2)

    def rate(self, _, y):
        self.padded[2:-2] = y
        q = self.c * (self.padded[:-4] + self.padded[4:] - 2 * y)
        u, v = y[::2], y[1::2]
        reaction = u * (u * v - 3)
        q[::2] += 1 + reaction - u
        q[1::2] -= reaction
        return q

    def band(self, _, y):
        u, v = y[::2], y[1::2]
        band = np.zeros((5, y.size))
        band[0] = band[4] = self.c
        band[1, 1::2] = u * u
        band[2, ::2], band[2, 1::2] = 2 * u * v - 4 - 2 * self.c, -u * u - 2 * self.c
        band[3, ::2] = 3 - 2 * u * v
        return band

    def jacobian(self, t, y):
        return sparse.dia_matrix((self.band(t, y), [2, 1, 0, -1, -2]), (y.size, y.size)).tocsc()


class Heat:
    """u_t = (1 + u²) ∇²u on the unit square, with cold edges."""

    end = 0.1
    variables = 1
    band = None

    def __init__(self, n):
        self.laplacian = sparse.kronsum(second_difference(n), second_difference(n)).tocsr()
        x = np.arange(1, n + 1) / (n + 1)
        self.start = 2 * np.outer(np.sin(np.pi * x), np.sin(np.pi * x)).ravel()

    def rate(self, _, u):
        return (1 + u * u) * (self.laplacian @ u)

    def jacobian(self, _, u):
        return (sparse.diags(1 + u * u) @ self.laplacian + sparse.diags(2 * u * (self.laplacian @ u))).tocsc()


def final_state(problem, method, tolerance):
    span, tolerances = (0, problem.end), {"rtol": tolerance, "atol": tolerance}
    if method == "odeint":
        band = {"Dfun": problem.band, "ml": 2, "mu": 2}
        return odeint(problem.rate, problem.start, span, mxstep=10**6, tfirst=True, **band, **tolerances)[-1]
    run = solve_ivp(problem.rate, span, problem.start, method, t_eval=span[1:], jac=problem.jacobian, **tolerances)
    return run.y[:, -1]


def timed(problem, method, tolerance):
    began = time.process_time()
    state = final_state(problem, method, tolerance)
    return time.process_time() - began, state


def loosest_run(problem, method, exact, error):
    for tolerance in np.logspace(-3, -10, 15):
        seconds, state = timed(problem, method, tolerance)
        if np.abs(state - exact).max() <= error:
            return {"method": method, "seconds": min(seconds, *(timed(problem, method, tolerance)[0] for _ in range(5)))}
    raise RuntimeError(f"{method} never reached {error}")


if __name__ == "__main__":
    problem = {"brusselator": Brusselator, "heat": Heat}[sys.argv[1]](int(sys.argv[2]))
    error = float(sys.argv[3])
    exact = final_state(problem, "Radau", error / 30)
    methods = ["BDF", "Radau"] + (["odeint"] if problem.band else [])
    runs = [loosest_run(problem, method, exact, error) for method in methods]
    print(json.dumps({"exact": list(exact.reshape(-1, problem.variables).T.ravel()), "runs": runs}))
