title: Air at 2000 K, with c_p(T), through a conical nozzle (Lentini)
problem: duct
area:
  - { area: "pi*(0.19 - (x + 0.119705627485))^2", to: -0.0848528137424 }
  - { area: "pi*(0.24 - sqrt(0.0144 - x^2))^2", to: 0.0310582854123 }
  - { area: "pi*(0.2683281573 + (x - 0.569366518947)*tan(pi/12))^2" }
domain: [-0.119705627485, 0.569366518947]
inlet: { totalPressure: 1e6, totalTemperature: 2000 }
gas: { cp: air }
reference:
  source: The exact relations of isentropic flow, independently integrated
  values:
    inletMach: { value: 0.241604015057, within: 1e-10 }
    exitMach: { value: 3.00081118676, within: 1e-10 }
    exitPressure: { value: 24347.9990256, within: 1e-6 }
