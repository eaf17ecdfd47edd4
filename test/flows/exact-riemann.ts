/** The fronts of a Riemann problem for perfect gases, from Toro's pressure function, by bisection. */
export function exactRiemann(...sides) {
  const [left, right] = sides.map((side) => ({ ...side, gamma: side.gamma ?? 1.4 }));
  const sound = ({ gamma = 1.4, pressure, density }) => Math.sqrt((gamma * pressure) / density);
  const across = (side, p) => {
    const { gamma = 1.4, pressure, density } = side;
    if (p <= pressure) return ((2 * sound(side)) / (gamma - 1)) * ((p / pressure) ** ((gamma - 1) / (2 * gamma)) - 1);
    return (p - pressure) / Math.sqrt((density * ((gamma + 1) * p + (gamma - 1) * pressure)) / 2);
  };
  let [low, high] = [1e-30, 1e12];
  for (let k = 0; k < 200; k++) {
    const middle = Math.sqrt(low * high);
    if (across(left, middle) + across(right, middle) + right.velocity - left.velocity > 0) high = middle;
    else low = middle;
  }
  const [pressure, velocity] = [low, right.velocity + across(right, low)];
  const [back, forth] = [-1, 1].map((sign) => {
    const side = sign < 0 ? left : right;
    const { gamma = 1.4 } = side;
    if (pressure > side.pressure) {
      const flux = (pressure - side.pressure) / across(side, pressure);
      const speed = side.velocity + (sign * flux) / side.density;
      return { density: flux / Math.abs(speed - velocity), fronts: [{ kind: "shock", speed }] };
    }
    const density = side.density * (pressure / side.pressure) ** (1 / gamma);
    const tail = { kind: "fan-tail", speed: velocity + sign * sound({ gamma, pressure, density }) };
    return { density, fronts: [tail, { kind: "fan-head", speed: side.velocity + sign * sound(side) }] };
  });
  const contact = Math.abs(back.density / forth.density - 1) > 1e-9 ? [{ kind: "contact", speed: velocity }] : [];
  return {
    pressure,
    densities: [back.density, forth.density],
    fronts: [...back.fronts.toReversed(), ...contact, ...forth.fronts],
  };
}
