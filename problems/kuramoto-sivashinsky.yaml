title: The Kuramoto-Sivashinsky equation, on its way to chaos (Kassam and Trefethen, 2005)
problem: pde
domain: { x: [0, "32*pi"] }
periodic: [x]
equations: { u: "-u*u_x - u_xx - u_xxxx" }
initial: { u: "cos(x/16)*(1 + sin(x/16))" }
span: [0, 60]
outputs: { energy: "integral(u^2)/(32*pi)", sample: "at(u, 20)" }
tolerance: 1e-4
reference:
  source: An independent solution by exponential time differencing, in scripts/references/patterns.py
  values:
    energy: { value: 1.638223, within: 1e-4 }
    sample: { value: 0.050401, within: 1e-4 }
