title: The Oregonator, a stiff chemical oscillator
problem: ode
equations:
  y1: "77.27*(y2 + y1*(1 - 8.375e-6*y1 - y2))"
  y2: "(y3 - (1 + y1)*y2)/77.27"
  y3: "0.161*(y1 - y3)"
initial: { y1: 1, y2: 2, y3: 3 }
span: [0, 360]
rtol: 1e-10
atol: 1e-14
reference:
  source: The Bari test set for initial value problems, and Hairer and Wanner
  values:
    y1: { value: 1.000814870318523, within: 7e-08 }
    y2: { value: 1228.178521549917, within: 9e-05 }
    y3: { value: 132.0554942846706, within: 9e-06 }
