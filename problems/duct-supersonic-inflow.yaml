title: A supersonic stream shocks down in a widening duct (Shubin, Stephens and Glaz)
problem: duct
area: "1.398 + 0.347*tanh(0.8*x - 4)" # The paper only draws its duct. This one has the areas that it prints.
domain: [0, 10]
inlet: { density: 0.502, velocity: 1.299, pressure: 0.3809176 }
outlet: { density: 0.776 }
reference:
  source: The exact relations of steady flow, independently solved
  values:
    shockPosition: { value: 4.81978762672, within: 5e-12 }
    exitMach: { value: 0.435995514599, within: 5e-12 }
