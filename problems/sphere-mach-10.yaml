title: Sphere to 60° at Mach 10
problem: blunt-body
mach: 10
body: { shape: sphere, radius: 1, angle: 60 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.1357102282, within: 5e-11 }
    drag: { value: 1.084913492, within: 5e-10 }
