title: A two-stage transistor amplifier, whose mass matrix is singular
problem: ode
parameters: { supply: 6, thermal: 0.026, alpha: 0.99, beta: 1e-6, r0: 1000, r: 9000 }
definitions:
  signal: "0.1*sin(200*pi*t)"
  first: "beta*(exp((y2 - y3)/thermal) - 1)"
  second: "beta*(exp((y5 - y6)/thermal) - 1)"
# Kirchhoff's law at eight nodes. The capacitances are in the mass matrix.
equations:
  y1: "(y1 - signal)/r0"
  y2: "(2*y2 - supply)/r + (1 - alpha)*first"
  y3: "y3/r - first"
  y4: "(y4 - supply)/r + alpha*first"
  y5: "(2*y5 - supply)/r + (1 - alpha)*second"
  y6: "y6/r - second"
  y7: "(y7 - supply)/r + alpha*second"
  y8: "y8/r"
mass:
  y1: { y1: -1e-6, y2: 1e-6 }
  y2: { y1: 1e-6, y2: -1e-6 }
  y3: -2e-6
  y4: { y4: -3e-6, y5: 3e-6 }
  y5: { y4: 3e-6, y5: -3e-6 }
  y6: -4e-6
  y7: { y7: -5e-6, y8: 5e-6 }
  y8: { y7: 5e-6, y8: -5e-6 }
initial: { y1: 0, y2: 3, y3: 3, y4: 6, y5: 3, y6: 3, y7: 6, y8: 0 }
span: [0, 0.2]
samples: 1001
reference:
  source: The Bari test set for initial value problems (Mazzia and Magherini, 2008)
  values:
    y1: { value: -0.005562145012262709, within: 1e-9 }
    y2: { value: 3.006522471903042, within: 1e-8 }
    y3: { value: 2.849958788608128, within: 1e-8 }
    y4: { value: 2.926422536206241, within: 1e-7 }
    y5: { value: 2.704617865010554, within: 1e-7 }
    y6: { value: 2.761837778393145, within: 1e-7 }
    y7: { value: 4.770927631616772, within: 1e-7 }
    y8: { value: 1.236995868091548, within: 1e-7 }
