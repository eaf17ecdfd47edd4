title: A sphere cut at a slope of 25°, then a 10° cone, at Mach 2.97 (after Weiland's case F)
problem: blunt-body
mach: 2.97
body: { shape: sphere, radius: 1, angle: 65 }
afterbody: [{ to: 10, angle: 10 }]
tolerance: 1e-4
reference:
  source: Independently computed, by finite volumes on 1600 cells. The nose's pressure is Rayleigh's
  values:
    drag: { value: 0.187609, within: 4e-5 }
    wallPressure: { value: 1.47462, within: 2e-4 }
    stagnationPressure: { value: 11.8306350044, within: 1e-4 }
