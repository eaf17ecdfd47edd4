title: A pulse steepens into a shock, which reaches a wall (Bonazzola and Marck)
problem: shock-tube
domain: [0, 2]
gas: { gamma: 1.6666666666666667 }
definitions: { rho: "exp(-4*x^2) + 0.2" }
regions: [{ density: rho, pressure: "rho^(5/3)" }]
ends: wall
time: 1.1
reference:
  source: The birth from the exact solution in the characteristic plane; the arrival from fine finite volumes
  values:
    birthTime: { value: 0.6153815, within: 1e-4 }
    birthPosition: { value: 1.3159488, within: 1e-4 }
    arrivalTime: { value: 1.057, within: 0.001 }
