title: A body like Butler's wing at Mach 2.5, as far as z = 0.8 (after Weiland's case D)
problem: pointed-body
mach: 2.5
definitions: { thinning: "1 - (max(z - 0.2, 0)/0.8)^4" }
body: { shape: formula, radius: "z*thinning/sqrt(2.5^2 - 1)", length: 0.8 }
aspect: 1/thinning
tolerance: 1e-3

reference:
  source: Independently computed, by finite volumes on 128×64 cells. The normal force is zero by symmetry
  values:
    drag: { value: 0.35250, within: 7e-4 }
    wallPressure: { value: 0.10963, within: 7e-4 }
    normalForce: { value: 0, within: 1e-12 }
