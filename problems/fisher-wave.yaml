title: Fisher's travelling wave, at the speed that has an exact solution
problem: pde
domain: { x: [-10, 20] }
equations: { u: "u_xx + u*(1 - u)" }
definitions: { wave: "1/(1 + exp(x/sqrt(6) - 5*t/6))^2" }
boundaries: { left: "u = wave", right: "u = wave" }
initial: { u: wave }
span: [0, 5]
outputs: { front: "at(u, 8)", population: "integral(u)" }
reference:
  source: The exact solution (Ablowitz and Zeppetella, 1979)
  values:
    front: { value: 0.505647982965751, within: 1e-7 }
