title: Sphere to 60° at Mach 3.5
problem: blunt-body
mach: 3.5
body: { shape: sphere, radius: 1, angle: 60 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.1904605391, within: 5e-11 }
    drag: { value: 1.06744293, within: 5e-9 }
