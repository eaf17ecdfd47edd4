title: The nozzle's shock travels to its new place after a quick fall in back pressure
problem: duct
area: "x/2 + 1/x"
domain: [0.6, 3]
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: "0.75 + 0.04*exp(-(t/0.5)^2)" }
time: 150
reference:
  source: The exact relations of steady flow at the final pressure, independently solved
  values:
    shockPosition: { value: 2.45366672693, within: 1e-6 }
