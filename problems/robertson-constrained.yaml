title: Robertson's kinetics, with conservation of mass as a constraint
problem: ode
equations:
  y1: "-0.04*y1 + 1e4*y2*y3"
  y2: "0.04*y1 - 1e4*y2*y3 - 3e7*y2^2"
constraints:
  y3: "y1 + y2 + y3 - 1"
initial: { y1: 1, y2: 0 }
span: [0, 1e11]
tolerance: 1e-7
reference:
  source: The Bari test set for initial value problems, and Hairer and Wanner
  values:
    y1: { value: 2.083340149701255e-08, within: 2e-15 }
    y2: { value: 8.333360770334713e-14, within: 8e-21 }
    y3: { value: 0.999999979166505, within: 1e-13 }
