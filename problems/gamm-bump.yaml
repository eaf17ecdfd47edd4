# The outlet's pressure is that of an isentropic stream at Mach 0.85, which would choke. The inlet's Mach number is a result.
title: A shock on the circular bump of the GAMM workshop (Rizzi and Viviand, problem B)
problem: channel
domain: [-2, 3]
lower: { shape: bump, thickness: 0.042 }
upper: 2.073
inlet: { totalPressure: 1, totalDensity: 1 }
outlet: { pressure: 0.623512 }
reference:
  source: Independently computed by a separate shock-fitting solver. The mass flow is 2.02366 ± 5e-5 times the sonic flux
  values:
    massFlow: { value: 1.3856637, within: 3.42e-5 }
    shockPosition: { value: 0.8622, within: 1e-3 }
