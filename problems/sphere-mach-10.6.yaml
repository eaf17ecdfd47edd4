title: Hemisphere at Mach 10.6
problem: blunt-body
mach: 10.6
body: { shape: sphere, radius: 1 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.13491644, within: 5e-9 }
