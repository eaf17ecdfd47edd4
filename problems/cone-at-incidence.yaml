title: A 15° cone at Mach 3 and 10° incidence (Rai and Chaussee's case B)
problem: cone
mach: 3
halfAngle: 15
incidence: 10
tolerance: 1e-4
reference:
  source: Independently computed, by filtered Chebyshev-Fourier marching
  values:
    shockAngle: { value: 22.6483, within: 1e-4 }
    wallPressure: { value: 3.40759, within: 1e-5 }
    normalForce: { value: 0.31351, within: 1e-5 }
