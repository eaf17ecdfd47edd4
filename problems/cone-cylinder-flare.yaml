title: A 15° cone, a cylinder and a 10° flare at Mach 3
problem: pointed-body
mach: 3
body: { shape: cone, halfAngle: 15, length: 2 }
afterbody: [{ to: 5, angle: 0 }, { to: 6, angle: 10 }]
tolerance: 1e-5

reference:
  source: Independently computed, by finite volumes on 1600 cells. The volume is exact
  values:
    drag: { value: 0.150888, within: 6e-5 }
    wallPressure: { value: 1.69249, within: 4e-4 }
    volume: { value: 4.5398007, within: 1e-7 }
