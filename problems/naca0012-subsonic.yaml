title: NACA 0012 at Mach 0.5 and 1.25°, with no shock
problem: airfoil
mach: 0.5
incidence: 1.25
body: { shape: naca, digits: "0012" }
reference:
  source: Vassberg and Jameson's (2010) lift, at second hand, and d'Alembert's paradox
  values:
    lift: { value: 0.1803, within: 6e-4 }
    drag: { value: 0, within: 5e-5 }
