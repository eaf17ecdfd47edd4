# The paper's map with A = 1.1 and C = 1. It gives no stream, so this one is slow enough for the exact lift to hold.
title: A Joukowski section at Mach 0.05 and 2° (Dadone and Moretti)
problem: airfoil
mach: 0.05
incidence: 2
body: { shape: joukowski, centre: [-0.1, 0] }
reference:
  source: The exact incompressible lift, 0.23921455, with Prandtl and Glauert's factor, and d'Alembert's paradox
  values:
    lift: { value: 0.239514, within: 2.39e-4 }
    drag: { value: 0, within: 5e-5 }
