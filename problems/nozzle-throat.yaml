title: The discharge of a round throat, whose wall is an arc of four throat radii (Kliegel and Levine)
problem: channel
symmetry: axisymmetric
domain: [-2.5, 1]
upper: 5 - sqrt(16 - x^2)
inlet: { totalPressure: 1, totalDensity: 1 }
reference:
  source: Kliegel and Levine's (1969) series, to 5% of its distance from 1
  values:
    dischargeCoefficient: { value: 0.998812, within: 5.9e-5 }
