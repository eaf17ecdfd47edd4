title: Paraboloid z = r² at Mach 3.5 (Brooks and Powers)
problem: blunt-body
mach: 3.5
body: { shape: power-law, exponent: 0.5, length: 1, radius: 1 }
reference:
  source: Independently computed, by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.10714189436, within: 5e-12 }
    drag: { value: 0.742666292865, within: 5e-13 }
