title: Cylinder to 70° at Mach 8
problem: blunt-body
mach: 8
symmetry: planar
body: { shape: sphere, radius: 1, angle: 70 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.41534569, within: 5e-9 }
    drag: { value: 1.312800, within: 5e-7 }
