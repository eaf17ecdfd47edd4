title: The smooth bump of the International Workshop on High-Order CFD Methods, at Mach 0.5
problem: channel
domain: [-1.5, 1.5]
lower: 0.0625*exp(-25*x^2)
upper: 0.8
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: 0.8430191754225532 }
tolerance: 1e-7
reference:
  source: A flow with no shock loses no total pressure. In a long channel it exerts no drag, and leaves as it came
  values:
    totalPressureLoss: { value: 0, within: 1e-8 }
    wallForce: { value: 0, within: 1e-6 }
    inletMach: { value: 0.5, within: 1e-6 }
