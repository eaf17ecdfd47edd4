"""The cone in a sound wave with SciPy, from a state given as JSON. Prints its best method's time and shock."""

import json
import sys
import time

import numpy as np
from scipy.integrate import solve_ivp
from shock_layer import GAMMA, ShockLayer, chebyshev

MACH, SLOPE, TIP, EPSILON, KAPPA = 3.5, np.radians(40), 0.01, 0.01, 6 * np.pi
SOUND = np.sqrt(GAMMA)


class Cone:
    def __init__(self, along, across, at_wall, at_shock):
        xi, d, _ = chebyshev(along)
        eta, d_eta, _ = chebyshev(across)
        curve = np.tanh((eta * (at_wall + at_shock) - at_wall) / 2)
        fraction = (curve - curve[0]) / (curve[-1] - curve[0])
        slope = (1 - curve**2) * (at_wall + at_shock) / 2 / (curve[-1] - curve[0])
        r = TIP + (1 - TIP) * xi
        self.layer = ShockLayer(r, r / np.tan(SLOPE), (1 - TIP) / np.sin(SLOPE), 0, np.sin(SLOPE), np.cos(SLOPE), fraction, d_eta / slope[:, None])
        # The flow is conical at the first ray.
        growth = (1 - TIP) / TIP
        d[0] = 0
        self.of_flow, self.of_shock = d.T.copy(), d.T.copy()
        self.of_shock[0, 0] = growth
        self.towards_level = growth * self.layer.d_eta[0] / self.layer.d_eta[0, 0]

    def shock(self, h, v):
        return h @ self.of_shock, v @ self.of_shock

    def flow(self, flow):
        by_xi = flow @ self.of_flow
        by_xi[1::2, 0, 0] = flow[1::2, :, 0] @ self.towards_level
        return by_xi

    def rates(self, t, x):
        layer = self.layer
        _, h, v = layer.split(x)
        phase = KAPPA * (layer.z - h * layer.sin - SOUND * (MACH + 1) * t)
        wave = EPSILON * (MACH + 1) / 2 * np.sin(phase)
        wave_rate = -EPSILON * (MACH + 1) / 2 * np.cos(phase) * KAPPA * (v * layer.sin + SOUND * (MACH + 1))
        log_p, log_p_rate = np.log1p(GAMMA * wave), GAMMA * wave_rate / (1 + GAMMA * wave)
        ahead = log_p, log_p / GAMMA - np.log1p(wave), SOUND * (MACH + wave)
        return layer.rates(x, self, ahead, (log_p_rate, log_p_rate / GAMMA - wave_rate / (1 + wave), SOUND * wave_rate))


def main(along, across, clustering, end, h, flow):
    """The start is conical: the shock's distance at the base, and one profile of each variable below the shock."""
    cone = Cone(along, across, clustering["atWall"], clustering["atShock"])
    start = np.concatenate([np.repeat(np.ravel(flow), along), h * cone.layer.r, np.zeros(along)])

    def run(method, until):
        began = time.perf_counter()
        solution = solve_ivp(cone.rates, (0, until), start, method, t_eval=[until], rtol=1e-6, atol=1e-6)
        return {"seconds": time.perf_counter() - began, "shock": cone.layer.split(solution.y[:, -1])[1][-1]}

    # The implicit methods are left out: each of their dense factorisations takes as long as hundreds of steps.
    best = min(["RK23", "RK45", "DOP853"], key=lambda method: run(method, end / 20)["seconds"])
    print(json.dumps({best: run(best, end)}))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(**json.loads(sys.argv[1]))
