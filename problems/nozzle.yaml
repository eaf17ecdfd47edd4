title: A Laval nozzle with a shock inside (Dadone and Napolitano)
problem: duct
area: "x/2 + 1/x"
domain: [0.6, 3]
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: 0.75 }
reference:
  source: The exact relations of steady flow, independently solved
  values:
    shockPosition: { value: 2.45366672693, within: 5e-12 }
    exitMach: { value: 0.576368605614, within: 5e-12 }
