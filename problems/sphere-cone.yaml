title: A 15° sphere-cone at Mach 10.6
problem: blunt-body
mach: 10.6
body: { shape: sphere-cone, radius: 1, halfAngle: 15, length: 3 }
reference:
  source: Independently computed, by finite volumes on 1600 cells. The stand-off is the sphere's, as the flow is supersonic before the cone begins
  values:
    standoff: { value: 0.13491644, within: 1e-8 }
    drag: { value: 0.435764, within: 7e-5 }
    wallPressure: { value: 9.5131, within: 4e-3 }
