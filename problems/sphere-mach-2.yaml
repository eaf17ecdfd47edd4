title: Sphere to 70° at Mach 2 (Chakravarthy)
problem: blunt-body
mach: 2
body: { shape: sphere, radius: 1, angle: 70 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.34931371, within: 5e-9 }
    drag: { value: 0.889516, within: 5e-7 }
