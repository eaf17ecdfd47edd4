title: A 15° cone, a cylinder and a 10° flare at Mach 3
problem: pointed-body
mach: 3
body: { shape: cone, halfAngle: 15, length: 2 }
afterbody: [{ to: 5, angle: 0 }, { to: 6, angle: 10 }]
tolerance: 1e-5

reference:
  source: The volumes of a cone, a cylinder and a frustum. The flow is checked by its own budgets
  values:
    volume: { value: 4.5398007, within: 1e-7 }
