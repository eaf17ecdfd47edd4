title: A free-form nose of eight weights at Mach 3.5, to optimise; it starts as the paraboloid
problem: blunt-body
mach: 3.5
body: { shape: free-form, weights: [1, 1, 1, 1, 1, 1, 1, 1], length: 1, radius: 1 }
reference:
  source: The paraboloid's, independently computed by a separate shock-fitted Chebyshev solver, and its exact geometry
  values:
    drag: { value: 0.74266629, within: 5e-9 }
    volume: { value: 1.5707963268, within: 5e-9 }
    smallestRadius: { value: 0.5, within: 5e-9 }
