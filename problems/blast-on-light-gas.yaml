title: A planar blast wave strikes the interface between two gases (Wu and Zhu, case A)
problem: shock-tube
domain: [-0.03, 0.02]
time: 7e-6
parameters: { R0: 0.1, t1: 2.1718193e-5 }
# Sedov's solution, their eq. (8). Its parameter a = 12.6 V − 6 comes from the distance R by Newton's method.
definitions:
  radius: "R0*(1 + t/t1)^(2/3)"
  W: "2*radius/(3*(t + t1))"
  R: "(R0 - x)/radius"
  a0: "1.2*R^4.5/(1 + 0.2*R^4.5)"
  g0: "R^4.5*((a0 + 6)/7)^3*((9 - 2*a0)/7)^2.5"
  a1: "a0 - (a0 - g0)/(1 - g0*(3/(a0 + 6) - 5/(9 - 2*a0)))"
  g1: "R^4.5*((a1 + 6)/7)^3*((9 - 2*a1)/7)^2.5"
  a2: "a1 - (a1 - g1)/(1 - g1*(3/(a1 + 6) - 5/(9 - 2*a1)))"
  g2: "R^4.5*((a2 + 6)/7)^3*((9 - 2*a2)/7)^2.5"
  a: "a2 - (a2 - g2)/(1 - g2*(3/(a2 + 6) - 5/(9 - 2*a2)))"
  V: "(a + 6)/12.6"
  rho: "6*1.29*a^(5/9)*(6 - 9*V)^(-10/3)*(3 - 3.6*V)^(25/9)"
  u: "-1.5*W*R*V"
  p: "1.29*W^2/1.2*(1.8*V)^(2/3)*(6 - 9*V)^(-7/3)*(3 - 3.6*V)^(5/3)"
left: { density: 0.6377, pressure: 0, gamma: 1.2 }
right: { density: rho, velocity: u, pressure: p }
ends: [open, { density: rho, velocity: u, pressure: p }]
reference:
  source: Independently computed, by a separate front-fitting Legendre solver
  values:
    fronts.0.position: { value: -0.02218700071, within: 2e-9 }
    fronts.1.position: { value: -0.01994937057, within: 2e-9 }
    fronts.2.position: { value: -0.01012881182, within: 1e-9 }
    fronts.3.position: { value: -0.005637549164, within: 5e-10 }
