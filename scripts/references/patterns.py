"""Reference values for brusselator.yaml, kuramoto-sivashinsky.yaml and gray-scott.yaml.

The last two are solved in Fourier space by the fourth-order exponential time differencing of Cox and Matthews (2002), which
shares nothing with shockfit's integrators. Each is run twice, the second time finer in space and in time.
"""
import numpy as np
from scipy.integrate import solve_ivp


def advance(linear, nonlinear, state, end, steps):
    h = end / steps
    # Means round a circle avoid the cancellation at small arguments (Kassam and Trefethen, 2005).
    z = h * linear[..., None] + np.exp(1j * np.pi * (np.arange(16) + 0.5) / 16)
    mean = lambda values: h * values.mean(-1).real
    half = mean((np.exp(z / 2) - 1) / z)
    first = mean((-4 - z + np.exp(z) * (4 - 3 * z + z**2)) / z**3)
    middle = mean((2 + z + np.exp(z) * (z - 2)) / z**3)
    last = mean((-4 - 3 * z - z**2 + np.exp(z) * (4 - z)) / z**3)
    decay = np.exp(h * linear / 2)
    for _ in range(steps):
        at_start = nonlinear(state)
        a = decay * state + half * at_start
        at_a = nonlinear(a)
        at_b = nonlinear(decay * state + half * at_a)
        at_c = nonlinear(decay * a + half * (2 * at_b - at_start))
        state = decay**2 * state + first * at_start + 2 * middle * (at_a + at_b) + last * at_c
    return state


def kuramoto_sivashinsky(n, steps):
    x, k = 32 * np.pi * np.arange(n) / n, np.arange(n // 2 + 1) / 16
    start = np.fft.rfft(np.cos(x / 16) * (1 + np.sin(x / 16)))
    end = advance(k**2 - k**4, lambda s: -0.5j * k * np.fft.rfft(np.fft.irfft(s) ** 2), start, 60, steps)
    sample = (2 * (end * np.exp(20j * k)).real.sum() - end[0].real) / n
    return {"energy": np.mean(np.fft.irfft(end) ** 2), "sample": sample}


def gray_scott(n, steps, feed=0.03, kill=0.062):
    x, y = np.meshgrid(*2 * [0.5 * np.arange(n) / n - 0.25])
    squared = (4 * np.pi * n) ** 2 * (np.fft.fftfreq(n)[:, None] ** 2 + np.fft.rfftfreq(n) ** 2)
    spot = np.exp(-((x / 0.06) ** 2) - (y / 0.04) ** 2)

    def reaction(state):
        u, v = np.fft.irfft2(state)
        return np.fft.rfft2([feed * (1 - u) - u * v * v, u * v * v - (feed + kill) * v])

    start = np.fft.rfft2([1 - spot / 2, spot / 2])
    u, v = np.fft.irfft2(advance(np.array([-2e-5 * squared, -1e-5 * squared]), reaction, start, 1000, steps))
    return {"meanU": u.mean(), "meanV": v.mean()}


def brusselator(n):
    nodes = np.cos(np.pi * np.arange(n + 1) / n)
    basis = np.polynomial.chebyshev
    slopes = basis.chebvander(nodes, n - 2) @ basis.chebder(np.eye(n + 1), 2)
    diffusion = 0.02 * 4 * (slopes @ np.linalg.inv(basis.chebvander(nodes, n)))[1:-1, 1:-1]

    def rate(_, state):
        u, v = state.reshape(2, -1)
        return np.concatenate([1 + u * u * v - 4 * u + diffusion @ (u - 1), 3 * u - u * u * v + diffusion @ (v - 3)])

    start = np.concatenate([1 + np.sin(np.pi * (nodes[1:-1] + 1)), np.full(n - 1, 3)])
    return {"middle": solve_ivp(rate, [0, 10], start, "Radau", rtol=1e-12, atol=1e-12).y[n // 2 - 1, -1]}


print(brusselator(40), brusselator(56), sep="\n")
print(kuramoto_sivashinsky(256, 3000), kuramoto_sivashinsky(384, 6000), sep="\n")
print(gray_scott(96, 1000), gray_scott(128, 2000), sep="\n")
