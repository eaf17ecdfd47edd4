title: Van der Pol's oscillator with μ = 1000, stiff and not by turns
problem: ode
equations: { x: v, v: "mu*(1 - x^2)*v - x" }
parameters: { mu: 1000 }
initial: { x: 2, v: 0 }
span: [0, 2000]
rtol: 1e-10
atol: 1e-14
reference:
  source: The Bari test set for initial value problems, and Hairer and Wanner
  values:
    x: { value: 1.706167732170469, within: 1e-07 }
    v: { value: -0.0008928097010248125, within: 6e-11 }
