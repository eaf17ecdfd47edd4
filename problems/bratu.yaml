title: Bratu's problem, which has no solution past λ = 3.5138307
problem: pde
domain: { x: [0, 1] }
equations: { u: "u_xx + lambda*exp(u)" }
parameters: { lambda: 2 }
boundaries: { left: "u = 0", right: "u = 0" }
outputs: { peak: "at(u, 0.5)", slope: "at(u_x, 0)" }
tolerance: 1e-10
reference:
  source: The exact solution, 2 ln cosh(θ/4) with θ = √(2λ) cosh(θ/4)
  values:
    peak: { value: 0.3289524213411132, within: 1e-11 }
    slope: { value: 1.2482175177582022, within: 1e-10 }
