title: A hemisphere-cylinder with a 7° flare at Mach 3 (after Weiland's case E)
problem: blunt-body
mach: 3
body: { shape: sphere, radius: 1 }
afterbody: [{ to: 18, angle: 0 }, { to: 20, angle: 7 }, { to: 24, angle: 0 }]
tolerance: 1e-4
reference:
  source: Independently computed, by finite volumes on 1600 cells. The nose's pressure is Rayleigh's
  values:
    drag: { value: 0.569320, within: 6e-5 }
    wallPressure: { value: 0.93995, within: 3e-4 }
    stagnationPressure: { value: 12.0609647013, within: 1e-4 }
