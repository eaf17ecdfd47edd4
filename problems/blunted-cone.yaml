title: A blunted 10° cone at Mach 2.97, a hundred nose radii long (Weiland)
problem: blunt-body
mach: 2.97
body: { shape: sphere-cone, radius: 1, halfAngle: 10, length: 100 }
tolerance: 1e-4
reference:
  source: The sharp cone's wall pressure, from Taylor and Maccoll's equation, which this tends to
  values:
    wallPressure: { value: 1.54222, within: 0.0154 }
