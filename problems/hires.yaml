title: HIRES, eight stiff equations of plant physiology
problem: ode
definitions: { binding: "280*y6*y8 - 1.81*y7" }
equations:
  y1: "-1.71*y1 + 0.43*y2 + 8.32*y3 + 0.0007"
  y2: "1.71*y1 - 8.75*y2"
  y3: "-10.03*y3 + 0.43*y4 + 0.035*y5"
  y4: "8.32*y2 + 1.71*y3 - 1.12*y4"
  y5: "-1.745*y5 + 0.43*y6 + 0.43*y7"
  y6: "-280*y6*y8 + 0.69*y4 + 1.71*y5 - 0.43*y6 + 0.69*y7"
  y7: binding
  y8: "-binding"
initial: { y1: 1, y2: 0, y3: 0, y4: 0, y5: 0, y6: 0, y7: 0, y8: 0.0057 }
span: [0, 321.8122]
rtol: 1e-10
atol: 1e-16
reference:
  source: The Bari test set for initial value problems, and Hairer and Wanner
  values:
    y1: { value: 0.0007371312573325668, within: 5e-11 }
    y2: { value: 0.0001442485726316185, within: 1e-11 }
    y3: { value: 5.888729740967575e-05, within: 4e-12 }
    y4: { value: 0.001175651343283149, within: 8e-11 }
    y5: { value: 0.002386356198831331, within: 2e-10 }
    y6: { value: 0.006238968252742796, within: 4e-10 }
    y7: { value: 0.002849998395185769, within: 2e-10 }
    y8: { value: 0.002850001604814231, within: 2e-10 }
