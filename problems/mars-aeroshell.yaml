title: A 70° sphere-cone with a rounded shoulder at Mach 6
problem: blunt-body
mach: 6
body: { shape: capsule, radius: 1, noseRadius: 0.5, halfAngle: 70, shoulderRadius: 0.05 }
reference:
  source: Rayleigh's pitot formula, which the solver does not impose
  values:
    stagnationPressure: { value: 46.815206, within: 1e-4 }
