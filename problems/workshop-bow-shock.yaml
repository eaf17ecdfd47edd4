title: The bow shock of the International Workshop on High-Order CFD Methods
problem: blunt-body
mach: 4
symmetry: planar
body: { shape: flat-face, radius: 1, shoulderRadius: 0.5 }
reference:
  source: Rayleigh's pitot formula, which the solver does not impose
  values:
    stagnationPressure: { value: 21.068081, within: 1e-5 }
