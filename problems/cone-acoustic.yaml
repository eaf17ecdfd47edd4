title: A plane sound wave meets a cone's shock (Brooks and Powers, §2.7.3)
problem: cone
mach: 3.5
halfAngle: 40
tipFraction: 0.01
grid: [33, 17]
time: 2
rtol: 1e-7 # The paper's 1e-10 takes far longer, and the grid's error is the larger either way.
parameters: { epsilon: 0.01, kappa: 18.84955592153876 }
# Their (97)-(102).
definitions:
  wave: "epsilon*(mach + 1)/2*sin(kappa*(z - sqrt(gamma)*(mach + 1)*t))"
freeStream:
  density: "1 + wave"
  pressure: "1 + gamma*wave"
  axialVelocity: "speed + sqrt(gamma)*wave"
probes:
  shock: { quantity: shockDistance, along: 1 }
  ahead: { quantity: upstreamDensity, along: 1 }
samples: 2001
spectrum: { of: shock, from: 1 }
reference:
  source: The frequency of the incident wave, 3 √γ (M + 1)
  values:
    frequency: { value: 15.97342, within: 0.001 }
