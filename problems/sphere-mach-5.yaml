title: Hemisphere at Mach 5
problem: blunt-body
mach: 5
body: { shape: sphere, radius: 1 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.157883233, within: 5e-10 }
    drag: { value: 0.871796, within: 5e-7 }
