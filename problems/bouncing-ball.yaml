title: A bouncing ball, with an event at each impact
problem: ode
equations: { height: v, v: "-g" }
parameters: { g: 9.81, restitution: 0.8 }
initial: { height: 1, v: 0 }
span: [0, 2]
events:
  - { name: impact, when: height, direction: falling, set: { v: "-restitution*v" } }
reference:
  source: The exact parabolas between impacts
  values:
    height: { value: 0.2607417283270573, within: 1e-10 }
    v: { value: -0.16586913583647167, within: 1e-10 }
