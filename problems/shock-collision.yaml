title: Two shocks collide, each with a graded flow behind it (Wu and Zhu, in one dimension)
problem: shock-tube
domain: [0, 1]
time: 0.13
parameters: { k1: 2.6, k2: 5, graded: 1 }
definitions:
  s1: "x/0.3"
  s2: "(1 - x)/0.3"
  a1: "1 - graded*(1 - s1^3*(10 - 15*s1 + 6*s1^2))"
  a2: "1 - graded*(1 - s2^3*(10 - 15*s2 + 6*s2^2))"
regions:
  - to: 0.3
    density: "(1 + a1)/2*2.4*k1^2/(2 + 0.4*k1^2)"
    velocity: "(0.9 + 0.1*a1)*sqrt(1.4)*(k1^2 - 1)/(1.2*k1)"
    pressure: "(1 + a1)/2*(2.8*k1^2 - 0.4)/2.4"
  - { to: 0.7, density: 1, pressure: 1 }
  - density: "(1 + a2)/2*2.4*k2^2/(2 + 0.4*k2^2)"
    velocity: "-(0.9 + 0.1*a2)*sqrt(1.4)*(k2^2 - 1)/(1.2*k2)"
    pressure: "(1 + a2)/2*(2.8*k2^2 - 0.4)/2.4"
reference:
  source: Independently computed, by a separate front-fitting Legendre solver
  values:
    collisionTime: { value: 0.04461789, within: 4e-8 }
    collisionPosition: { value: 0.43716179, within: 4e-7 }
    fronts.0.position: { value: 0.1185759, within: 3e-7 }
    fronts.1.position: { value: 0.2698644, within: 3e-7 }
    fronts.2.position: { value: 0.501079, within: 3e-7 }
