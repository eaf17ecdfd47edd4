title: The same oscillator on its slow time scale
problem: ode
equations: { x: v, v: "((1 - x^2)*v - x)/epsilon" }
parameters: { epsilon: 1e-6 }
initial: { x: 2, v: 0 }
span: [0, 2]
rtol: 1e-10
atol: 1e-14
reference:
  source: The Bari test set for initial value problems, and Hairer and Wanner
  values:
    x: { value: 1.706167732170483, within: 1e-07 }
    v: { value: -0.8928097010247975, within: 6e-08 }
