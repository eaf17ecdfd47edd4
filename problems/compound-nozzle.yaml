# A substitute for Chakravarthy's dual-throat nozzle, whose shape his paper does not give. Only the total pressures are his.
# Two isentropic streams, with RT = 1 at rest, enter a duct with unit areas and share its static pressure. The duct narrows
# until they choke together, where beta = 0 (Bernstein, Heiser and Hevenor, 1967), and then widens to exitRatio times that area.
# In x the equations are singular at the throat, since d(ln p)/dx = (dA/dx)/beta. So t is ln(inletPressure/p).
title: Two streams that choke together, a substitute for Chakravarthy's dual-throat nozzle
problem: ode
parameters: { gamma: 1.4, totalPressure1: 1, totalPressure2: 0.925, inletPressure: 0.85, exitRatio: 1.5 }
definitions:
  p: inletPressure*exp(-t)
  inletMach1: sqrt(2/(gamma - 1)*((totalPressure1/inletPressure)^(1 - 1/gamma) - 1))
  inletMach2: sqrt(2/(gamma - 1)*((totalPressure2/inletPressure)^(1 - 1/gamma) - 1))
  M1: inletMach1*u1*sqrt(rho*inletPressure/p)
  M2: inletMach2*u2*sqrt(rho*inletPressure/p)
  beta: (area1*(1/M1^2 - 1) + area2*(1/M2^2 - 1))/gamma
equations:
  # Entropy, momentum and mass. The density and the speeds are over their values at the inlet.
  rho: -rho/gamma
  u1: u1/(gamma*M1^2)
  u2: u2/(gamma*M2^2)
  area1: area1*(1 - 1/M1^2)/gamma
  area2: area2*(1 - 1/M2^2)/gamma
  throatArea: 0
  throatMach1: 0
  throatMach2: 0
initial: { rho: 1, u1: 1, u2: 1, area1: 1, area2: 1, throatArea: 2, throatMach1: 0, throatMach2: 0 }
span: [0, 10]
events:
  - {
      name: throat,
      when: beta,
      direction: falling,
      set: { throatArea: area1 + area2, throatMach1: M1, throatMach2: M2 },
    }
  - { name: exit, when: area1 + area2 - exitRatio*throatArea, direction: rising, stop: true }
outputs:
  exitPressure: p
  exitMach1: M1
  exitMach2: M2
  massFlow: p*sqrt(gamma)*(area1*M1*sqrt(1 + (gamma - 1)/2*M1^2) + area2*M2*sqrt(1 + (gamma - 1)/2*M2^2))
tolerance: 1e-10
reference:
  source: The exact algebraic relations of compound flow, independently solved in 40 digits
  values:
    throatArea: { value: 1.2960172944369, within: 1e-10 }
    throatMach1: { value: 1.0307340198938, within: 1e-10 }
    throatMach2: { value: 0.9637774160524, within: 1e-10 }
    exitPressure: { value: 0.1546565959719, within: 1e-10 }
    exitMach1: { value: 1.876895222558, within: 1e-10 }
    exitMach2: { value: 1.8261962645079, within: 1e-10 }
    massFlow: { value: 0.8577451856364, within: 1e-10 }
