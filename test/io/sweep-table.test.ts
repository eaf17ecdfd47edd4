import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { keysOf } from "../../src/cases/key-names.js";
import { flowOf } from "../../src/flows/registry.js";
import { csvLine } from "../../src/io/output/csv.js";
import { planOfTable } from "../../src/io/tables/sweep-table.js";
import { InputError } from "../../src/model/input-error.js";
import { expectRelative, shipped, temporaryFile } from "../helpers.js";

const [NOSE, LINE] = [shipped("paraboloid"), shipped("stagnation-line")];
const ODE = { problem: "ode", parameters: { k: 1, p: 1, p_min: 1, T: 1, t: 1, angle: 1 } };

function read(text, input = NOSE) {
  const { flow } = flowOf(input);
  const { plan, notes } = planOfTable(
    temporaryFile(text, "rows.csv"),
    keysOf(flow.schema, input),
    Boolean(flow.flight),
  );
  const rows = plan.rows.map((row) => Object.fromEntries(plan.columns.map((name, k) => [name, row[k]])));
  return { rows, notes, isTrajectory: plan.isTrajectory };
}

describe("a label is copied as it was written", () => {
  const labels = [
    ...["run #4", "a ! b", "5 % off", "see //host", "12 #4", "#2", "#b", "%x", "!", "007", "1e5", "1.10", "-1.50"],
    ...["1,5", "12345678901234567890", "m² – “a” b", 'a, "b"', '12" nose', "two\nlines", "a\n\n# b\n1,2,3", "m"],
  ];
  const places = [",", ";", "\t"].flatMap((delimiter) => [0, 1, 2].map((column) => [delimiter, column]));

  test.each(places)("parted by %j, in column %i", (delimiter, column) => {
    for (const note of labels) {
      const table = [
        ["mach", "gamma"],
        [5, 1.2],
        [6, 1.3],
      ].map((row, i) => row.toSpliced(column, 0, i ? note : "note"));
      expect(read(Papa.unparse(table, { delimiter })).rows, note).toEqual([
        { mach: 5, "gas.gamma": 1.2, note },
        { mach: 6, "gas.gamma": 1.3, note },
      ]);
    }
  });

  test("in any table that a spreadsheet writes", () => {
    const pieces = fc.constantFrom("a", "b c", " #", " ! ", " % ", ",", ";", '"', "\n", "1", "0.5", "é");
    const label = fc.array(pieces, { maxLength: 6 }).map((parts) => `x${parts.join("")}y`);
    const row = fc.record({
      a: label,
      mach: fc.integer({ min: 2, max: 9 }),
      b: label,
      symmetry: fc.constant("planar"),
      c: label,
    });
    fc.assert(
      fc.property(fc.array(row, { minLength: 1, maxLength: 5 }), (rows) => {
        expect(read(Papa.unparse(rows)).rows).toEqual(rows);
      }),
    );
  });

  test("under its whole heading, which may hold a mark or come twice", () => {
    expect(read("run #,mach,error % of drag,mass [kg],n,n,gamma\n1,5,2,3,4,5,1.2").rows).toEqual([
      { mach: 5, "gas.gamma": 1.2, "run #": 1, "error % of drag": 2, "mass [kg]": 3, n: 4, "n (2)": 5 },
    ]);
  });

  test("and is marked in a CSV file only if a spreadsheet would run it", () => {
    expect(csvLine(["007", "-1.50", "+1e5", "-1+A1"])).toBe("007,-1.50,+1e5,'-1+A1\n");
  });
});

test.each([
  ["comments", "# cases\nmach,gamma # both\n5,1.2 # first, 7\n#9,1.1\n! no\n6, 1.3, % last"],
  ["comments among spaces", "mach gamma ! both\n5 1.2 # first 7\n6 1.3"],
  ["totals", "name,mach,gamma\na,5,1.2\nb,6,1.3\nTotal,11,2.5"],
  ["a fence and bars", "```text\n| mach | gamma |\n|---|---|\n| 5 | 1.2 |\n| 6 | 1.3 |\n```"],
  ["a count", "mach,gamma\n2\n5,1.2\n6,1.3"],
  ["a ruler", "mach  gamma\n----  -----\n5     1.2\n6     1.3"],
  ["a row that is struck out", "name,mach,gamma\na,5,1.2\n# b,9,1.1\nc,6,1.3"],
  ["a header that is a comment", "#\tmach\tgamma\n5\t1.2\n6\t1.3"],
  ["an empty first cell", 'n\tname\tmach\tgamma\n\t"a"\t5\t1.2\n\t#2\t6\t1.3'],
  ["a stray quote", 'name,mach,gamma\n"a,5,1.2\nb,6,1.3'],
  ["labels among spaces", "run mach gamma\n#1 5 1.2\n#2 6 1.3"],
  ["a remark in a heading", "Mach (free stream),gamma [-]\n5,1.2\n6,1.3"],
  ["the heading Mach #", "Mach #,gamma\n5,1.2\n6,1.3"],
])("a table with %s has just its rows", (_, text) => {
  expect(read(text).rows).toMatchObject([
    { mach: 5, "gas.gamma": 1.2 },
    { mach: 6, "gas.gamma": 1.3 },
  ]);
});

test("a label in another code page is spoken of", () => {
  const notesOf = (label) => read(Buffer.from(`name,mach\n${label},5`, "latin1")).notes;
  expect([notesOf("\xcd\xee\xf1"), notesOf("Größe")]).toEqual([[expect.stringMatching(/code page/)], []]);
});

test("a line that may be a row or a comment is spoken of", () => {
  expect(read("run,mach\na,5\n#2,6").notes).toEqual([]);
  expect(read("run,mach\na,5\n# b,6").notes).toEqual([expect.stringMatching(/line 3 is taken as a comment/)]);
  expect(read("run,mach\na,5\n#b,6").notes).toEqual([expect.stringMatching(/line 3 is taken as a row/)]);
});

test.each([
  ["one value", "mach,gamma\n5,\n6,1.3\n7,1.2", { mach: 5, "gas.gamma": null }, 3],
  ["what looks like a count", `mach,time\n12,1\n${"3,1\n3.1,1\n".repeat(5)}3,1`, { mach: 12 }, 12],
  ["only text", "symmetry,mach\nplanar,\naxisymmetric,6", { symmetry: "planar" }, 2],
  ["only text, as the rest have", "name,symmetry\na,planar\nb,axisymmetric", { symmetry: "planar" }, 2],
  ["a lone file", "body.file\nnose.csv\nother.csv", { "body.file": "nose.csv" }, 2],
  ["a spreadsheet's error", "mach,gamma\n5, #N/A\n6,1.3", { "gas.gamma": "#N/A" }, 2],
  ["a raised digit", "mach,gamma\n10²,1.2\n6,1.3", { mach: "10^2" }, 2],
])("a first row of %s is kept", (_, text, first, count) => {
  const { rows } = read(text);
  expect([rows[0], rows.length]).toMatchObject([first, count]);
});

describe("a column's unit", () => {
  test.each([
    ["body.radius [mm]", 500, "body.radius", 0.5, NOSE],
    ["length_in", 10, "body.length", 0.254, NOSE],
    ["gas.constant [kJ/kg/K]", 0.287, "gas.constant", 287, LINE],
    ["constant (kJ/(kg·K))", 0.287, "gas.constant", 287, LINE],
    ["gas.constant [J kg⁻¹ K⁻¹]", 287, "gas.constant", 287, LINE],
    ["gas.constant [ft lbf/slug °R]", 1716.5, "gas.constant", 1716.5 * 0.3048 ** 2 * 1.8, LINE],
    ["reynolds [1e6]", 2, "reynolds", 2e6, LINE],
    ["Reynolds (×10⁶)", 2, "reynolds", 2e6, LINE],
    ["reynolds (millions)", 2, "reynolds", 2e6, LINE],
    ["emissivity [%]", 80, "emissivity", 0.8, LINE],
    ["T [K]", 250, "temperature", 250, LINE],
    ["t (°C)", -20, "temperature", 253.15, LINE],
    ["wall temperature [deg F]", 212, "wallTemperature", 373.15, LINE],
    ["T [ms]", 20, "time", 0.02, LINE],
    ["Velocity (ft/sec)", 1000, "velocity", 304.8, LINE],
    ["velocity [feet per second]", 1000, "velocity", 304.8, LINE],
    ["speed [km/hr]", 3600, "velocity", 1000, LINE],
    ["velocity_km_s", 2, "velocity", 2000, LINE],
    ["V [m s-1]", 900, "velocity", 900, LINE],
    ["altitude [1000 ft]", 10, "altitude", 3048, LINE],
    ["density [lb/ft^3]", 1, "density", 16.018463, LINE],
    ["pressure [MPA]", 2, "pressure", 2e6, LINE],
    ["pressure [mPa]", 2, "pressure", 2e-3, LINE],
    ["m [kg]", 5, "m [kg]", 5, LINE],
    ["k [1/min]", 60, "parameters.k", 1, ODE],
    ["k [N/m]", 60, "parameters.k", 60, ODE],
    ["angle [rad]", 2, "parameters.angle", 2, ODE],
    ["p_min", 3, "parameters.p_min", 3, ODE],
    ["T", 3, "parameters.T", 3, ODE],
  ])("%s is applied", (heading, given, key, value, input) => {
    const text = `${heading};tolerance\n${given};0.01`;
    expectRelative(read(text, input).rows[0][key], value, 1e-7);
  });

  test.each([["[km],,[1e6]\n"], ["km,,1e6\n"], ["# km,-,10^6\n"]])("is applied from the row %j", (units) => {
    expect(read(`radius,name,reynolds\n${units}2,a,3`, LINE).rows).toEqual([{ radius: 2e3, name: "a", reynolds: 3e6 }]);
  });

  test("is applied from a row that ends early", () => {
    expect(read("radius,mach\nmm\n2,3", LINE).rows).toEqual([{ radius: 2e-3, mach: 3 }]);
    expect(() => read("mach radius\n     [mm]\n3 2", LINE)).toThrow(/line 2 has fewer units/);
  });

  test.each([
    ["body.radius [furlong]", NOSE],
    ["body.radius [kg]", NOSE],
    ["mach [km/s]", NOSE],
    ["gamma [cubits]", NOSE],
    ["reynolds [1/m]", LINE],
    ["reynolds (per foot)", LINE],
    ["reynolds [x10^-6]", LINE],
    ["gas.constant [J/mol/K]", LINE],
    ["k [C]", ODE],
  ])("%s is refused", (heading, input) => {
    expect(() => read(`${heading}\n2`, input)).toThrow(/is no known unit of/);
  });

  test("is not lost on a formula, and is spoken of where the case may be in another", () => {
    expect(read("outlet.pressure [kPa]\n2*t\n70", shipped("nozzle")).rows[0]["outlet.pressure"]).toBe("2*t kPa");
    expect(read("k [mm]\n2", ODE).notes).toEqual([expect.stringMatching(/converted to SI/)]);
    expect(read("angle [deg]\n2", ODE).notes).toEqual([expect.stringMatching(/as it is written/)]);
  });
});

describe("a flight", () => {
  const flight = (header) => read(`${header}\n0,100,500\n2,900,800\n`, LINE);

  test.each([
    "# Time (s),Altitude (m),Total velocity (m/s)",
    "Flight time,Altitude MSL,True airspeed",
    "T,H,V",
    "t,h,v\ns,m,m/s",
  ])("may be headed %j", (header) => {
    const { rows, notes, isTrajectory } = flight(header);
    expect([rows[1], notes, isTrajectory]).toEqual([{ time: 2, altitude: 900, velocity: 800 }, [], true]);
  });

  test.each([
    ["time,altitude,Vertical velocity", /known to be the speed.*"Vertical velocity"/],
    ["time,altitude,u [ft/s]", /known to be the speed/],
    ["time,Altitude AGL,velocity", /known to be the altitude/],
    ["T,reynolds,velocity", /"T" is ambiguous.*time, temperature/],
  ])("headed %j is refused", (header, message) => expect(() => flight(header)).toThrow(message));

  test("with no speed at all says so, and with two takes the Mach number", () => {
    expect(flight("time,altitude,wallTemperature").notes).toEqual([expect.stringMatching(/no speed/)]);
    expect(read("time,altitude,mach\n0,0,2\n1,9,", LINE).notes).toEqual([
      expect.stringMatching(/no speed in 1.*line 3/),
    ]);
    expect(read("time,altitude,Mach Number,Velocity (ft/sec)\n0,0,2,2233", LINE)).toMatchObject({
      rows: [{ mach: 2, "Velocity (ft/sec)": 2233 }],
      notes: [expect.stringMatching(/taken from the Mach number/)],
    });
  });

  test("has no temperatures for times", () => {
    expect(() => read("T,altitude\n220,1000\n250,2000", LINE)).toThrow(/"T" is ambiguous/);
  });

  test("may repeat a point, but not give one time two", () => {
    expect(read("time,mach,altitude,n\n1,2,9,a\n1,2,9,b", LINE).rows.length).toBe(2);
    expect(() => read("time,mach,altitude\n1,2,9\n1,3,9", LINE)).toThrow(/line 3: the time 1 comes twice/);
    expect(() => read("time,mach,altitude\n2,2,9\n1,2,9", LINE)).toThrow(/line 3: the time 1 does not follow 2/);
  });
});

test("any table is read or refused, and never crashes the reader", () => {
  const pieces = fc.constantFrom(
    ...'0|1|2.5|3,5|,|,|;| |\t|\n|\n|"|#|mach|time|T|altitude|[km]|m|NaN|(|billig'.split("|"),
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 40, size: "max" }), (parts) => {
      try {
        expect(read(parts.join(""), LINE).rows.length).toBeGreaterThan(0);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 300 },
  );
});
