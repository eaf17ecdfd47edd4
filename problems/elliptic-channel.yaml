# Half a turn between two ellipses with the same foci. The paper does not say how much of the turn it takes.
# On the minor axis an incompressible stream has the speed of the inner wall over sqrt(y^2 + 0.36), which gives the outlet's pressure.
title: A bend between two ellipses at Mach 0.01 (Dadone and Napolitano)
problem: channel
domain: [0, 3.141592653589793]
lower: { x: sin(t), y: 0.8*cos(t) }
upper: { x: 1.85*sin(t), y: 1.75*cos(t) }
parameters: { innerMach: 0.01 }
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: (1 - innerMach^2/(5 + innerMach^2)/(y^2 + 0.36))^3.5 }
reference:
  source: The exact incompressible flow, 0.01 √1.4 ln 2, which holds to the square of the Mach number
  values:
    massFlow: { value: 0.00820143, within: 8e-7 }
    totalPressureLoss: { value: 0, within: 1e-9 }
