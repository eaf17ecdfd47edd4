title: A sine wave steepens under Burgers' equation with viscosity
problem: pde
domain: { x: [0, 1] }
equations: { u: "nu*u_xx - dx(u^2/2)" }
parameters: { nu: 0.01 }
boundaries: { left: "u = 0", right: "u = 0" }
initial: { u: "sin(pi*x)" }
span: [0, 0.6]
outputs: { crest: "at(u, 0.9)", wallSlope: "at(u_x, 1)" }
reference:
  source: The exact solution, by Hopf and Cole's transformation
  values:
    crest: { value: 0.8842218303092656, within: 1e-6 }
    wallSlope: { value: -43.3485935, within: 5e-5 }
