title: A 29° shock at Mach 2.9 reflects from a wall (Hartwich's case B, upside down)
problem: pointed-body
symmetry: planar
mach: 2.9
body: { shape: cone, halfAngle: 10.9403744563, length: 2.8 }
outerWall: 1
tolerance: 1e-8
reference:
  source: The oblique-shock relations
  values:
    reflectionPosition: { value: 1.80404775527, within: 1e-8 }
    fronts.0.angle: { value: -23.2790996519, within: 1e-8 }
    fronts.0.inner.pressure: { value: 2.13947107622, within: 1e-8 }
    fronts.0.outer.pressure: { value: 4.10757285092, within: 1e-8 }
    fronts.0.outer.density: { value: 2.68722662822, within: 1e-8 }
    fronts.0.outer.mach: { value: 1.94241944392, within: 1e-8 }
