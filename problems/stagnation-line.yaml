title: Heating at the nose of a cooled sphere at Mach 10.6 (Lee)
problem: stagnation-line
mach: 10.6
temperature: 47.3 # K
reynolds: 1.1e5 # on the radius
radius: 0.02794 # m
wallTemperature: 294.4
reference:
  source: Independently computed, by a separate Chebyshev solver, to five digits
  values:
    standoff: { value: 0.13474, within: 5e-6 }
    heatFlux: { value: 210360, within: 5 }
    fayRiddellHeatFlux: { value: 199830, within: 5 }
