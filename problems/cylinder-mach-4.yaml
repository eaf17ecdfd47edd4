title: Cylinder to 70° at Mach 4
problem: blunt-body
mach: 4
symmetry: planar
body: { shape: sphere, radius: 1, angle: 70 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.5429386, within: 5e-8 }
    drag: { value: 1.295397, within: 5e-7 }
