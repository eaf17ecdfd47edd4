title: A 15° sphere-cone at Mach 10.6
problem: blunt-body
mach: 10.6
body: { shape: sphere-cone, radius: 1, halfAngle: 15, length: 3 }
reference:
  source: The sphere's stand-off, independently computed. The flow is supersonic before the cone begins
  values:
    standoff: { value: 0.13491644, within: 1e-8 }
