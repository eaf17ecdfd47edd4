title: A 15° cone, a cylinder and a 10° flare at Mach 3
problem: pointed-body
mach: 3
body: { shape: cone, halfAngle: 15, length: 2 }
afterbody: [{ to: 5, angle: 0 }, { to: 6, angle: 10 }]
tolerance: 1e-5
