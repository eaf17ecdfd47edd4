"""Blunt noses on a Chebyshev grid whose rays are normal to the wall. The axis is left out, and gives a condition."""

import numpy as np
from shock_layer import GAMMA, SHOCK, ShockLayer, chebyshev


class Nose:
    """A subclass gives the wall at each xi, and a rough distance of the shock."""

    def __init__(self, mach, along, across):
        self.mach, self.speed = mach, mach * np.sqrt(GAMMA)
        self.ahead = (0.0, 0.0, self.speed)
        self.xi, d, self.weights = chebyshev(along)
        self.layer = ShockLayer(*self.wall(self.xi[1:]), *chebyshev(across)[:2])
        self.level = -d[0, 1:] / d[0, 0]
        self.odd, self.edge = d[1:, 1:].T, d[1:, 0]
        self.even = self.odd + np.outer(self.level, self.edge)

    def shock(self, h, v):
        return h @ self.even, v @ self.even

    def flow(self, flow):
        """The axis takes the entropy behind the shock, Brooks and Powers (75), which suffices for a steady answer."""
        by_xi = flow @ self.even
        by_xi[1] = flow[1] @ self.odd
        by_xi[3] = flow[3] @ self.odd + (flow[3][SHOCK] @ self.level)[..., None] * self.edge
        return by_xi

    def first_guess(self):
        """The flow below the shock and its distance: Newton's pressure on the wall, and straight lines from there."""
        layer = self.layer
        h = self.rough_distance()
        behind, _ = layer.jump(h, h @ self.even, 0 * h, self.ahead)
        total_t = 1 + (GAMMA - 1) / 2 * self.mach**2
        entropy = layer.jump(h, 0 * h, 0 * h, self.ahead)[0][3][0]
        p = 0.09 + 0.91 * layer.sin**2
        u = np.sqrt(7 * total_t * (1 - p ** (2 / 7)))
        wall = np.array([np.log(p) + 3.5 * (np.log(total_t) - entropy), u, 0 * u, 0 * u + entropy])
        flow = (1 - layer.eta) * wall[:, None] + layer.eta * np.array(behind)[:, None]
        return flow[:, :-1], h

    def drag(self, below):
        """On the section at the end."""
        layer = self.layer
        area = 2 * layer.r * layer.stretch * layer.sin * self.weights[1:] / layer.r[-1] ** 2
        return np.expm1(below[0, 0]) @ area / (self.speed**2 / 2)


class Paraboloid(Nose):
    def __init__(self, along, across):
        super().__init__(3.5, along, across)

    def wall(self, r):
        stretch = np.hypot(1, 2 * r)
        return r, r * r, stretch, 2 / stretch**2, 1 / stretch, 2 * r / stretch

    def rough_distance(self):
        return 0.107 * (1 + 2.2 * self.layer.r**2)
