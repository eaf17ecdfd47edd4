title: Arenstorf's periodic orbit of the Earth and Moon
problem: ode
parameters: { mu: 0.012277471 }
definitions:
  nu: "1 - mu"
  earth: "nu/((x + mu)^2 + y^2)^1.5"
  moon: "mu/((x - nu)^2 + y^2)^1.5"
equations:
  x: u
  y: v
  u: "x + 2*v - earth*(x + mu) - moon*(x - nu)"
  v: "y - 2*u - (earth + moon)*y"
initial: { x: 0.994, y: 0, u: 0, v: -2.0015851063790825 }
span: [0, 17.065216560157963]
rtol: 1e-13
atol: 1e-14
reference:
  source: The orbit is periodic (Hairer, Nørsett and Wanner)
  values:
    x: { value: 0.994, within: 5e-09 }
    y: { value: 0, within: 5e-09 }
    u: { value: 0, within: 5e-09 }
    v: { value: -2.0015851063790824, within: 5e-09 }
