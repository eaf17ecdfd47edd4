title: Sod's shock tube
problem: shock-tube
domain: [-0.5, 0.5]
left: { density: 1, velocity: 0, pressure: 1 }
right: { density: 0.125, velocity: 0, pressure: 0.1 }
time: 0.2
reference:
  source: The exact solution of the Riemann problem
  values:
    fronts.2.speed: { value: 0.92745262005, within: 1e-9 }
    fronts.3.position: { value: 0.35043114641, within: 1e-9 }
