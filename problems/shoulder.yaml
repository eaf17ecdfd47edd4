title: A sphere cut at a slope of 25°, then a 10° cone, at Mach 2.97 (after Weiland's case F)
problem: blunt-body
mach: 2.97
body: { shape: sphere, radius: 1, angle: 65 }
afterbody: [{ to: 10, angle: 10 }]
tolerance: 1e-4
reference:
  source: Rayleigh's pitot formula
  values:
    stagnationPressure: { value: 11.8306350044, within: 1e-4 }
