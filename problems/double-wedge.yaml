title: Reacting air over a double wedge at 6770 m/s and 65 km (Park and Zhu)
problem: pointed-body
symmetry: planar
body: { shape: cone, halfAngle: 25, length: 10 }
afterbody: [{ to: 15.8, angle: 30 }]
chemistry: { mechanism: air }
velocity: 6770
pressure: 10.85
density: 1.56e-4
tolerance: 1e-5
reference:
  source: Independently computed with the same rates, by a separate Chebyshev march
  values:
    collisionPosition: { value: 13.151, within: 0.005 }
    collisionRadius: { value: 7.3578, within: 0.003 }
