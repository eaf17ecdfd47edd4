title: A disturbed 40° cone relaxes to conical flow (Brooks and Powers, §2.7.1)
problem: cone
mach: 3.5
halfAngle: 40
grid: [5, 17]
time: 8
start: { shockSpeed: "0.1*sin(2*pi*xi)" }
rtol: 1e-13
reference:
  source: Taylor and Maccoll's equation, independently integrated
  values:
    shockAngle: { value: 49.8396819598, within: 5e-11 }
    wallPressure: { value: 8.8755262725, within: 5e-11 }
