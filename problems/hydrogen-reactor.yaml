title: Hydrogen burns in oxygen at 2000 K (Scaccia and Kennedy's rates)
problem: reactor
mechanism: hydrogen-oxygen
temperature: 2000
initial: { H2: 4e-6, O2: 2e-6 } # mol/cm³
time: 1e-4
tolerance: 1e-8
reference:
  source: Independently computed, by Radau's method and by LSODA
  values:
    H: { value: 3.8566342404e-8, within: 3e-15 }
    O: { value: 1.1033834484e-8, within: 1e-15 }
    H2O: { value: 3.7507153776e-6, within: 3e-13 }
    OH: { value: 6.108021042e-8, within: 6e-15 }
    O2: { value: 8.858528868e-8, within: 8e-15 }
    H2: { value: 1.9946134578e-7, within: 2e-14 }
