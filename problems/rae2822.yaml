title: RAE 2822 from its coordinates, at Mach 0.676 and 1° (the GAMM workshop's C.I)
problem: airfoil
mach: 0.676
incidence: 1
body: { file: rae2822.dat }
reference:
  source: Only a loose check. Carlson's two potential solutions in Rizzi and Viviand (1981) give lifts of 0.551 and 0.574
  values:
    lift: { value: 0.5625, within: 0.0115 }
    drag: { value: 0, within: 5e-5 }
