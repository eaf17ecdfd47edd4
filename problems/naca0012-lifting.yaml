title: NACA 0012 at Mach 0.8 and 1.25°, with a strong shock and a weak one (the GAMM workshop's A.II.iv)
problem: airfoil
mach: 0.8
incidence: 1.25
body: { shape: naca, digits: "0012" }
reference:
  source: The range of Vassberg and Jameson's (2010) three codes, at second hand
  values:
    lift: { value: 0.3525, within: 0.0045 }
    drag: { value: 0.0226, within: 2e-4 }
