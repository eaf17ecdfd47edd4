import type { Mechanism } from "./mechanism.js";

// Vibration is taken as half excited, after Lighthill.
const atom = { cp: 2.5 };
const diatomic = { cp: 4 };

/**
 * Park and Zhu's gas. The rates are from Gupta, Yos, Thompson and Lee, NASA RP-1232 (1990), and the enthalpies from
 * SU2's AIR-5. The backward rates are fits of their own, so detailed balance holds only roughly.
 */
const air: Mechanism = {
  species: {
    O: { ...atom, enthalpy: 246390.76 },
    N: { ...atom, enthalpy: 470625.12 },
    NO: { ...diatomic, coldCp: 3.5, enthalpy: 90018.3 },
    O2: { ...diatomic, coldCp: 3.5, enthalpy: 0 },
    N2: { ...diatomic, coldCp: 3.5, enthalpy: 0 },
  },
  reactions: [
    {
      equation: "O2 + X = 2 O + X",
      forward: [3.61e18, -1, 59400],
      backward: [3.01e15, -0.5, 0],
      efficiencies: { O: 25, O2: 9, N2: 2 },
    },
    {
      equation: "N2 + X = 2 N + X",
      forward: [1.92e17, -0.5, 113100],
      backward: [1.09e16, -0.5, 0],
      efficiencies: { N: 0, N2: 2.5 },
    },
    { equation: "N2 + N = 3 N", forward: [4.15e22, -1.5, 113100], backward: [2.32e21, -1.5, 0] },
    {
      equation: "NO + X = N + O + X",
      forward: [3.97e20, -1.5, 75600],
      backward: [1.01e20, -1.5, 0],
      efficiencies: { O: 20, N: 20, NO: 20 },
    },
    { equation: "NO + O = O2 + N", forward: [3.18e9, 1, 19700], backward: [9.63e11, 0.5, 3600] },
    { equation: "N2 + O = NO + N", forward: [6.75e13, 0, 37500], backward: [1.5e13, 0, 0] },
  ],
};

/**
 * Scaccia and Kennedy (1974), Table 1. Their rates 5 and 8 count atoms, and so are halved here. They give no
 * enthalpies: these are the standard ones at 0 K.
 */
const hydrogenOxygen: Mechanism = {
  species: {
    H: { ...atom, enthalpy: 216030 },
    O: { ...atom, enthalpy: 246790 },
    H2O: { cp: 5.5, enthalpy: -238920 },
    OH: { ...diatomic, enthalpy: 37100 },
    O2: { ...diatomic, enthalpy: 0 },
    H2: { ...diatomic, enthalpy: 0 },
  },
  reactions: [
    { equation: "H + O2 = OH + O", forward: [3e14, 0, 8810], backward: [2.48e13, 0, 660] },
    { equation: "O + H2 = OH + H", forward: [3e14, 0, 4030], backward: [1.3e14, 0, 2490] },
    { equation: "H2 + OH = H + H2O", forward: [3e14, 0, 3020], backward: [1.33e15, 0, 10950] },
    { equation: "2 OH = O + H2O", forward: [3e14, 0, 3020], backward: [3.12e15, 0, 12510] },
    { equation: "H2 + X = 2 H + X", forward: [9.25e19, -1, 54000], backward: [5e15, 0, 0] },
    { equation: "H2O + X = OH + H + X", forward: [9.66e21, -1, 62200], backward: [1e17, 0, 0] },
    { equation: "OH + X = O + H + X", forward: [8e19, -1, 52200], backward: [1e16, 0, 0] },
    { equation: "O2 + X = 2 O + X", forward: [2.9e19, -1, 60600], backward: [3e14, 0, 0] },
  ],
};

export const MECHANISMS = { air, "hydrogen-oxygen": hydrogenOxygen };

/** The mole fractions of each mechanism's usual free stream. */
export const USUAL_MIXTURES = { air: { O2: 0.21, N2: 0.79 }, "hydrogen-oxygen": { H2: 2, O2: 1 } };
