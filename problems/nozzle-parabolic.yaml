title: A parabolic nozzle with its shock at x = 1/3 (Chakravarthy)
problem: duct
area: "0.5 + 0.25*x^2"
domain: [-0.3333333333333333, 1]
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: 0.861512689524 }
reference:
  source: The exact relations of steady flow, independently solved
  values:
    shockPosition: { value: 0.333333333333, within: 1e-11 }
    massFlow: { value: 0.342365728189, within: 5e-12 }
