title: 40° cone at Mach 3.5 (Brooks and Powers)
problem: cone
mach: 3.5
halfAngle: 40
reference:
  source: Taylor and Maccoll's equation, independently integrated
  values:
    shockAngle: { value: 49.8396819598, within: 5e-11 }
    wallPressure: { value: 8.8755262725, within: 5e-11 }
