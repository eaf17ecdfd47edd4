"""The shock-layer equations of src/methods/shock-layer in vectorised NumPy, as a researcher would write them.

Arrays are [eta, xi], with any axes of a batch before those. The shock's acceleration is Brooks and Powers (62)-(68), differentiated by hand.
"""

from functools import cache

import numpy as np

GAMMA = 1.4
WALL, SHOCK = np.s_[..., :1, :], np.s_[..., -1:, :]


@cache
def chebyshev(count):
    """Nodes, differentiation matrix and quadrature weights on [0, 1]."""
    x = (1 - np.cos(np.pi * np.arange(count) / (count - 1))) / 2
    c = (-1.0) ** np.arange(count)
    c[[0, -1]] *= 2
    d = np.outer(c, 1 / c) / (x[:, None] - x + np.eye(count))
    moments = [1 / (1 - k * k) if k % 2 == 0 else 0 for k in range(count)]
    weights = np.linalg.solve(np.polynomial.chebyshev.chebvander(2 * x - 1, count - 1).T, moments)
    return x, d - np.diag(d.sum(axis=1)), weights


class ShockLayer:
    """The state is [logP, u, w, entropy] below the shock, then h and v. The wall's w has a rate of zero."""

    def __init__(self, r, z, stretch, turning, sin, cos, eta, d_eta):
        self.r, self.z, self.stretch, self.turning, self.sin, self.cos = r, z, stretch, turning, sin, cos
        self.eta, self.d_eta = eta[:, None], d_eta
        self.flow = np.empty((4, eta.size, r.size))

    def split(self, x):
        rays = self.r.size
        return x[: -2 * rays].reshape(4, -1, rays), x[-2 * rays : -rays], x[-rays:]

    def jump(self, h, h_xi, v, ahead):
        log_p, entropy, axial = ahead
        tilt = h_xi / (self.stretch + self.turning * h)
        n_w = 1 / np.sqrt(1 + tilt * tilt)
        n_u = -tilt * n_w
        u, w = axial * self.cos, -axial * self.sin
        inflow = (v - w) * n_w - u * n_u
        mach2 = inflow * inflow / (GAMMA * np.exp(entropy + (GAMMA - 1) / GAMMA * log_p))
        pressure = (2 * GAMMA * mach2 - (GAMMA - 1)) / (GAMMA + 1)
        volume = (GAMMA - 1 + 2 / mach2) / (GAMMA + 1)
        slip, log_ratio = inflow * (1 - volume), np.log(pressure)
        behind = log_p + log_ratio, u + slip * n_u, w + slip * n_w, entropy + log_ratio / GAMMA + np.log(volume)
        return behind, (tilt, n_u, n_w, u, w, inflow, mach2, pressure, volume)

    def rates(self, x, along, ahead, ahead_rates=None):
        """`along` differentiates h, v and the flow in xi. `ahead` is ln p, entropy and axial speed."""
        below, h, v = self.split(x)
        h_xi, v_xi = along.shock(h, v)
        behind, frame = self.jump(h, h_xi, v, ahead)
        flow = self.flow
        flow[:, :-1], flow[:, -1] = below, behind
        rate, acceleration = self.local(flow, along.flow(flow), self.d_eta @ flow, h, h_xi, v, v_xi, frame, ahead_rates)
        return np.concatenate([rate[:, :-1].ravel(), v, acceleration[0]])

    def local(self, flow, by_xi, by_eta, h, h_xi, v, v_xi, frame, ahead_rates=None):
        """The rates of the flow and the shock's acceleration, each from what is known at its own node."""
        tilt, n_u, n_w, u_ahead, w_ahead, inflow, mach2, pressure, volume = frame
        log_p, u, w, entropy = flow
        height = self.eta * h
        xi_along = 1 / (self.stretch + self.turning * height)
        eta_along = -self.eta * (h_xi / h) * xi_along
        curvature = self.turning * xi_along
        temperature = np.exp(entropy + (GAMMA - 1) / GAMMA * log_p)
        rate = -(u * xi_along) * by_xi - (u * eta_along + (w - self.eta * v) / h) * by_eta
        spreading = (u * self.sin + w * self.cos) / (self.r + height * self.cos)
        rate[0] -= GAMMA * (xi_along * by_xi[1] + eta_along * by_eta[1] + by_eta[2] / h + curvature * w + spreading)
        rate[1] -= curvature * u * w + temperature * (xi_along * by_xi[0] + eta_along * by_eta[0])
        rate[2] += curvature * u * u - temperature * by_eta[0] / h

        rate[0][WALL] -= np.sqrt(GAMMA / temperature[WALL]) * rate[2][WALL]
        rate[2][WALL] = 0
        weight = np.sqrt(GAMMA / temperature[SHOCK])
        arriving = rate[0][SHOCK] + weight * (n_u * rate[1][SHOCK] + n_w * rate[2][SHOCK])
        by_log_mach2 = 2 * GAMMA * mach2 / ((GAMMA + 1) * pressure) + weight * inflow * 2 / ((GAMMA + 1) * mach2)
        tilt_rate = (v_xi - tilt * self.turning * v) * xi_along[SHOCK]
        drift = -(n_w**3) * tilt_rate * (tilt * (v - w_ahead) - u_ahead)
        if ahead_rates is not None:
            log_p_rate, entropy_rate, axial_rate = ahead_rates
            normal_rate = axial_rate * (self.cos * n_u - self.sin * n_w)
            warming = entropy_rate + (GAMMA - 1) / GAMMA * log_p_rate
            arriving = arriving - weight * normal_rate - log_p_rate + by_log_mach2 * warming
            drift = drift - normal_rate
        inflow_rate = arriving / (2 * by_log_mach2 / inflow + weight * (1 - volume))
        return rate, (inflow_rate - drift) / n_w
