title: NACA 0012 at Mach 0.8, with a shock on each side (Hartwich, and the GAMM workshop's A.II.i)
problem: airfoil
mach: 0.8
body: { shape: naca, digits: "0012" }
reference:
  source: Vassberg and Jameson's (2010) drag, at second hand. The shocks are those of a separate shock-fitting solver
  values:
    drag: { value: 0.00834, within: 2e-5 }
    upperShock: { value: 0.5055, within: 1e-3 }
    lowerShock: { value: 0.5055, within: 1e-3 }
