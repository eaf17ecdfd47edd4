title: A spot divides in Gray and Scott's reaction (Pearson, 1993)
problem: pde
domain: { x: [-0.25, 0.25], y: [-0.25, 0.25] }
periodic: [x, y]
equations:
  u: "2e-5*(u_xx + u_yy) - u*v^2 + feed*(1 - u)"
  v: "1e-5*(v_xx + v_yy) + u*v^2 - (feed + kill)*v"
parameters: { feed: 0.03, kill: 0.062 }
definitions: { spot: "exp(-(x/0.06)^2 - (y/0.04)^2)" }
initial: { u: "1 - spot/2", v: "spot/2" }
span: [0, 1000]
outputs: { meanU: "4*integral(u)", meanV: "4*integral(v)" }
grid: [64, 64]
tolerance: 1e-3
rtol: 1e-5
reference:
  source: An independent solution by exponential time differencing, in scripts/references/patterns.py
  values:
    meanU: { value: 0.7774889, within: 1e-4 }
    meanV: { value: 0.0726892, within: 1e-4 }
