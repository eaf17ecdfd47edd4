title: A blunted 10° cone at Mach 2.97, a hundred nose radii long (Weiland)
problem: blunt-body
mach: 2.97
body: { shape: sphere-cone, radius: 1, halfAngle: 10, length: 100 }
tolerance: 1e-4
reference:
  source: Independently computed, by finite volumes on 1600 cells. The sharp cone's wall pressure, which this tends to, is 1.54222
  values:
    drag: { value: 0.088968, within: 2e-5 }
    wallPressure: { value: 1.54121, within: 2e-4 }
