title: The Brusselator with diffusion (Hairer and Wanner, §IV.1)
problem: pde
domain: { x: [0, 1] }
equations:
  u: "1 + u^2*v - 4*u + d*u_xx"
  v: "3*u - u^2*v + d*v_xx"
parameters: { d: 0.02 }
boundaries: { left: ["u = 1", "v = 3"], right: ["u = 1", "v = 3"] }
initial: { u: "1 + sin(2*pi*x)", v: 3 }
span: [0, 10]
outputs: { middle: "at(u, 0.5)", total: "integral(u)" }
reference:
  source: An independent solution by SciPy, in scripts/references/patterns.py
  values:
    middle: { value: 0.42985502616, within: 5e-7 }
