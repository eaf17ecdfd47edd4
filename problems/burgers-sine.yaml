title: Burgers' equation from 2 + sin x (Hou and LeFloch)
problem: burgers
domain: [0, 6.283185307179586]
ends: periodic
parameters: { amplitude: 1 }
initial: "2 + amplitude*sin(x)"
time: 3
reference:
  source: The exact solution, by characteristics
  values:
    birthTime: { value: 1, within: 1e-5 }
    fronts.0.position: { value: 2.85840734641, within: 1e-6 }
    fronts.0.left.u: { value: 2.759620886692, within: 1e-6 }
    fronts.0.right.u: { value: 1.240379113308, within: 1e-6 }
