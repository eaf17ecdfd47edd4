title: Sod's tube closed at both ends, until the reflected shock has crossed the contact
problem: shock-tube
domain: [-0.5, 0.5]
left: { density: 1, velocity: 0, pressure: 1 }
right: { density: 0.125, velocity: 0, pressure: 0.1 }
ends: wall
time: 0.6
reference:
  source: The exact speed of the first shock, 1.75215573203
  values:
    arrivalTime: { value: 0.28536276249, within: 1e-7 }
