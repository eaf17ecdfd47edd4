// Your own PDE by the method of lines: viscous Burgers, u_t + u u_x = ν u_xx on [−1, 1], against its travelling wave.
import { chebyshevGrid, defineSystem, integrate } from "shockfit";

const viscosity = 0.1;
const exact = (t: number, x: number): number => 0.5 - Math.tanh((x - 0.5 * t) / (2 * viscosity));
const grid = chebyshevGrid(96, [-1, 1]);
const inside = grid.nodes.subarray(1, -1);

// The state is the values inside. The two at the ends come from the boundary conditions.
const burgers = defineSystem({
  variables: inside.length,
  rate(t, state) {
    const u = [exact(t, -1), ...state, exact(t, 1)];
    const slope = grid.differentiate(u);
    return grid
      .differentiate(slope)
      .map((curvature, i) => viscosity * curvature - u[i] * slope[i])
      .subarray(1, -1);
  },
});

const run = integrate(burgers, { initial: inside.map((x) => exact(0, x)), span: [0, 1], rtol: 1e-8, atol: 1e-8 });
const error = Math.max(...run.state.map((u, i) => Math.abs(u - exact(1, inside[i]))));
console.log(`${run.status} t = ${run.time} in ${run.work.steps} steps; largest error ${error.toExponential(1)}`);
