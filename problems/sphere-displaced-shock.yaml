title: A sphere's bow shock, pushed out by 5%, returns to rest
problem: blunt-body
mach: 3.5
body: { shape: sphere, radius: 1, angle: 60 }
time: 20
start: { displacement: "0.05*h" }
probes:
  shoulder: { quantity: pressure, along: 1 }
reference:
  source: The steady flow, independently computed by a separate shock-fitted Chebyshev solver
  values:
    standoff: { value: 0.1904605391, within: 2e-7 }
    drag: { value: 1.06744293, within: 1e-6 }
