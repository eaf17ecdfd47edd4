# The stream is radial, and its Mach number M solves (1 + M^2/5)^3 = 2.31525 M r, so that it is 0.5 at r = 1.
# The outlet's polynomial is within 2e-9 of that flow's pressure.
title: A subsonic source in a wedge of 30° (Moretti and Zannetti)
problem: channel
domain: [1, 2]
upper: x*tan(pi/6)
inlet: { totalPressure: 1, totalDensity: 1, angle: "180/pi*atan2(y, x)" }
outlet:
  pressure: 0.9661235075 + 0.0088005018*y^2 - 0.0022888349*y^4 + 0.0005929718*y^6
    - 0.0001474335*y^8 + 0.0000304882*y^10 - 0.0000035902*y^12
reference:
  source: The exact flow from a source
  values:
    massFlow: { value: 0.267586838, within: 1e-7 }
    inletMach: { value: 0.470072879, within: 1e-7 }
    exitMach: { value: 0.211862126, within: 1e-7 }
