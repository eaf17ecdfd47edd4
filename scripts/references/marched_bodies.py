"""Computes the reference values of the marched cases by another method, which captures its shocks.

The steady Euler equations are marched in z as finite volumes, with limited linear reconstruction and Rusanov's flux.
A blunt nose starts from the NumPy solver of scripts/bench/peers. Each value is printed on three grids, each twice as fine
as the last. A case takes the finest for its reference, and allows twice the last change, or its own tolerance if that is more.

Usage: python3 scripts/references/marched_bodies.py [CASE ...]. It needs SciPy, and some minutes for each case.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parent.parent / "bench" / "peers"))
import newton
from nose import Nose
from shock_layer import GAMMA

CP = GAMMA / (GAMMA - 1)
COURANT = 0.6
# Axisymmetric flow is one wedge of cells, this many radians wide.
WEDGE = 1e-3


def primitives(flux, total_enthalpy):
    """ρ, u, v and p from the fluxes of mass and momentum along z, on the supersonic branch."""
    u, v, impulse = flux[1:] / flux[0]
    rest = total_enthalpy - (u * u + v * v) / 2
    w = (CP * impulse + np.sqrt((CP * impulse) ** 2 - (4 * CP - 2) * rest)) / (2 * CP - 1)
    return np.array([flux[0] / w, u, v, flux[0] * (impulse - w)])


def through(state, normal, total_enthalpy):
    """The flux through a face, that along z, and the fastest wave's flux per flux along z."""
    (rho, u, v, p), (nx, ny, nz) = state, normal
    w = np.sqrt(2 * (total_enthalpy - CP * p / rho) - u * u - v * v)
    across, sound2 = u * nx + v * ny, GAMMA * p / rho
    mass, axial = rho * (across + w * nz), rho * w
    spread = np.sqrt(sound2 * (across**2 + (w * w - sound2) * (nx * nx + ny * ny)))
    fastest = (np.abs(across * w + nz * (w * w - sound2)) + spread) / (w * w - sound2)
    flux = np.array([mass, mass * u + p * nx, mass * v + p * ny, mass * w + p * nz])
    return flux, np.array([axial, axial * u, axial * v, axial * w + p]), fastest


def rusanov(left, right, normal, total_enthalpy):
    (a, held_a, speed_a), (b, held_b, speed_b) = (through(side, normal, total_enthalpy) for side in (left, right))
    speed = np.maximum(speed_a, speed_b)
    return (a + b - speed * (held_b - held_a)) / 2, speed


def edge_values(padded):
    """Of each cell but the first and last along axis 1, by van Albada's limiter."""
    steps = np.diff(padded, axis=1)
    a, b = steps[:, :-1], steps[:, 1:]
    half = np.maximum(a * b, 0) * (a + b) / (2 * (a * a + b * b) + 1e-300)
    return padded[:, 1:-1] - half, padded[:, 1:-1] + half


class March:
    """Cells are [outwards, round], between the wall and an outer surface that lies in the free stream."""

    def __init__(self, mach, wall, outer, cells, sectors):
        self.speed2 = GAMMA * mach**2
        self.total_enthalpy = CP + self.speed2 / 2
        self.free = np.array([1.0, 0, 0, 1])[:, None, None]
        self.wall, self.outer = wall, outer
        self.fraction = np.linspace(0, 1, cells + 1)[:, None]
        self.angle = np.linspace(0, WEDGE if sectors == 1 else np.pi / 2, sectors + 1)

    def corners(self, z):
        """As x + iy."""
        return (1 - self.fraction) * self.wall(z, self.angle) + self.fraction * self.outer(z) * np.exp(1j * self.angle)

    @staticmethod
    def areas(corners):
        return (np.conj(corners[1:, 1:] - corners[:-1, :-1]) * (corners[:-1, 1:] - corners[1:, :-1])).imag / 2

    def rates(self, amounts, corners, motion):
        """Those of the amounts and of the force on the wall; the wall's pressure; and the longest stable step."""
        enthalpy, areas = self.total_enthalpy, self.areas(corners)
        state = primitives(amounts / areas, enthalpy)
        assert np.abs(state[3, -1] - 1).max() < 1e-3, "the shock has reached the outer surface"

        def normal(edge, velocity):
            return edge.imag, -edge.real, (np.conj(edge) * velocity).imag

        outwards = normal(np.diff(corners, axis=1), (motion[:, 1:] + motion[:, :-1]) / 2)
        free = np.broadcast_to(self.free, state[:, :1].shape)
        inner, outer = edge_values(np.concatenate([state[:, :1], state, free], axis=1))
        inner[:, 0], outer[:, 0] = self.beside_wall(state)
        flux, speed = rusanov(outer, np.concatenate([inner[:, 1:], free], axis=1), [n[1:] for n in outwards], enthalpy)
        nx, ny, nz = (n[0] for n in outwards)
        pressure = self.wall_pressure(inner[:, 0], nx, ny, nz)
        rate = -np.diff(flux, axis=1, prepend=(pressure * np.array([0 * nx, nx, ny, nz]))[:, None])

        sideways = [n.T for n in normal(-np.diff(corners, axis=0), (motion[1:] + motion[:-1]) / 2)]
        flux, side_speed = self.round_flux(state.swapaxes(1, 2), sideways)
        rate -= np.diff(flux, axis=1).swapaxes(1, 2)
        return rate, -np.sum((pressure - 1) * nz), pressure, COURANT * np.min(areas / (speed + side_speed))

    def round_flux(self, state, normal):
        """The first and last faces are planes of symmetry. A lone wedge has no others, so only its pressure acts."""
        if state.shape[1] == 1:
            return state[3] * np.array([0 * normal[0], *normal]), 0
        first, last = self.mirrored(state[:, :1], 0), self.mirrored(state[:, -1:], -1)
        before, after = edge_values(np.concatenate([first, state, last], axis=1))
        left = np.concatenate([self.mirrored(before[:, :1], 0), after], axis=1)
        right = np.concatenate([before, self.mirrored(after[:, -1:], -1)], axis=1)
        flux, speed = rusanov(left, right, normal, self.total_enthalpy)
        return flux, speed[1:].T

    @staticmethod
    def beside_wall(state):
        """The first cell takes the slope of the second."""
        half = np.diff(edge_values(state[:, :3]), axis=0)[0, :, 0] / 2
        return state[:, 0] - half, state[:, 0] + half

    def wall_pressure(self, state, nx, ny, nz):
        """That of the simple wave which turns the stream along the wall, to first order."""
        rho, u, v, p = state
        speed2 = 2 * (self.total_enthalpy - CP * p / rho)
        away = (u * nx + v * ny + np.sqrt(speed2 - u * u - v * v) * nz) / np.sqrt(speed2 * (nx**2 + ny**2 + nz**2))
        mach2 = speed2 * rho / (GAMMA * p)
        return p * np.exp(-GAMMA * mach2 / np.sqrt(mach2 - 1) * away)

    def mirrored(self, state, side):
        velocity = np.exp(2j * self.angle[side]) * (state[1] - 1j * state[2])
        return np.array([state[0], velocity.real, velocity.imag, state[3]])

    def run(self, stations, start=None):
        """Heun's method between stations, at which the wall may have corners. Returns ∫(p − 1) dA and the last pressures."""
        z, corners = stations[0], self.corners(stations[0])
        radii = np.abs(corners[1:, :-1] + corners[:-1, :-1]) / 2
        state = start(radii) if start else self.free + 0 * radii
        amounts = through(state, (1, 0, 0), self.total_enthalpy)[1] * self.areas(corners)
        force, step = 0, 1e-6 * z
        for end in stations[1:]:
            while z < end:
                reached = min(end, z + step)
                moved, dz = self.corners(reached), reached - z
                motion = (moved - corners) / dz
                rate, load, _, _ = self.rates(amounts, corners, motion)
                later, later_load, pressure, step = self.rates(amounts + dz * rate, moved, motion)
                amounts, force = amounts + dz * (rate + later) / 2, force + dz * (load + later_load) / 2
                z, corners = reached, moved
        return force, pressure


class Hemisphere(Nose):
    def wall(self, xi):
        angle = np.pi / 2 * xi
        return np.sin(angle), 1 - np.cos(angle), np.pi / 2, np.pi / 2, np.cos(angle), np.sin(angle)

    def rough_distance(self):
        return 0.143 * np.exp(3.24 / self.mach**2) * (1 + 3 * self.xi[1:] ** 3)


def sphere_until(mach, degrees):
    """The flow on the plane through a sphere's wall at this angle, and ∫(p − 1) r dr up to there."""
    nose, below, h = newton.solve(lambda *grid: Hemisphere(mach, *grid), [(9, 7), (15, 11), (25, 19)], 1e-11)
    depth, share = np.cos(np.radians(degrees)), degrees / 90

    def flow_at(radii):
        angle = np.arctan2(radii[:, 0], depth)
        flow, distance = newton.interpolate(nose, below, h, np.minimum(1, angle / (np.pi / 2)))
        eta = (np.hypot(radii[:, 0], depth) - 1) / distance
        weights = newton.interpolation(nose.layer.eta[:, 0], np.clip(eta, 0, 1))
        log_p, u, w, entropy = np.einsum("ij,vji->vi", weights, flow) * (eta < 1)
        radial = u * np.cos(angle) + w * np.sin(angle)
        density = np.exp(log_p / GAMMA - entropy)
        return np.array([density, radial * np.cos(WEDGE / 2), radial * np.sin(WEDGE / 2), np.exp(log_p)])[..., None]

    load = np.expm1(newton.interpolate(nose, below, h, share * nose.xi)[0][0, 0]) * np.sin(np.pi * share * nose.xi) / 2
    return flow_at, load @ nose.weights * share * np.pi / 2


def of_revolution(mach, nose_angle, pieces, outer):
    """A point, or a sphere cut at `nose_angle`; then straight pieces, each a last z and an angle."""
    start, nose_force = sphere_until(mach, nose_angle) if nose_angle else (None, 0)
    z, r = [1 - np.cos(np.radians(nose_angle))], [np.sin(np.radians(nose_angle))]
    for to, angle in pieces:
        z, r = z + [to], r + [r[-1] + (to - z[-1]) * np.tan(np.radians(angle))]

    def solve(cells):
        march = March(mach, lambda at, angle: np.interp(at, z, r) * np.exp(1j * angle), outer, cells, 1)
        force, pressure = march.run([z[0] or 1e-3, *z[1:]], start)
        drag = (nose_force + force / np.sin(WEDGE)) / (max(r) ** 2 / 2 * march.speed2 / 2)
        return {"drag": drag, "wallPressure": pressure[0]}

    return solve


def butler_wing(cells):
    def wall(z, angle):
        span = z / np.sqrt(2.5**2 - 1)
        return span * ((1 - (max(z - 0.2, 0) / 0.8) ** 4) * np.cos(angle) + 1j * np.sin(angle))

    march = March(2.5, wall, lambda z: 0.002 + 0.8 * z, cells, cells // 2)
    force, pressure = march.run([0.002, 0.2, 0.8])
    largest = max(np.prod(np.abs(wall(z, np.array([0, np.pi / 2])))) for z in np.linspace(0.2, 0.8, 6001))
    return {"drag": force / (np.pi / 4 * largest * march.speed2 / 2), "wallPressure": (9 * pressure[0] - pressure[1]) / 8}


CASES = {
    "cone-cylinder-flare": lambda: (of_revolution(3, 0, [(2, 15), (5, 0), (6, 10)], lambda z: 0.5 * z), 400),
    "shoulder": lambda: (of_revolution(2.97, 65, [(10, 10)], lambda z: 1.5 + 0.62 * z), 400),
    "flare": lambda: (of_revolution(3, 90, [(18, 0), (20, 7), (24, 0)], lambda z: 1.7 + 0.55 * z), 400),
    "sphere-cone": lambda: (of_revolution(10.6, 75, [(3, 15)], lambda z: 1.3 + 0.5 * z), 400),
    "blunted-cone": lambda: (of_revolution(2.97, 80, [(100, 10)], lambda z: 2.5 + 0.46 * z), 400),
    "butler-wing": lambda: (butler_wing, 32),
}


def main(names):
    for name in names:
        solve, cells = CASES[name]()
        runs = [solve(cells * finer) for finer in (1, 2, 4)]
        for result in runs[0]:
            print(f"{name} {result}:", ", ".join(f"{run[result]:.7f}" for run in runs), flush=True)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(sys.argv[1:] or CASES)
