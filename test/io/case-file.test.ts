import { readFileSync } from "node:fs";
import { readCase } from "shockfit/files";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { temporaryFile } from "../helpers.js";

const ODE = "problem: ode\ninitial: { x: 1 }\nspan: [0, 1]\n";
const read = (text) => readCase(temporaryFile(text));
const withLine = (line) => read(`${ODE}equations: { x: -x }\n${line}\n`);

test.each([
  ['"The “big” nose"', "The “big” nose"],
  ["The “big” nose", "The “big” nose"],
  ["“Big” nose", "“Big” nose"],
  ["'a, “b”, c'", "a, “b”, c"],
  ['"a: “b”"', "a: “b”"],
  ["“Nose: big”", "Nose: big"],
  ["‘Nose: big’", "Nose: big"],
  ['"Nose: big”', "Nose: big"],
  [`"${"[".repeat(60)}"`, "[".repeat(60)],
])("the title %s is read", (typed, title) => expect(withLine(`title: ${typed}`).title).toBe(title));

test("curly quotes may stand round a formula, and inside a title, in one file", () => {
  expect(read(`${ODE}title: "The “big” one"\nequations: { “x”: “min(x, 1)” }`)).toMatchObject({
    title: "The “big” one",
    equations: { x: "min(x, 1)" },
  });
});

test("Windows-1252 keeps its dashes, quotes and signs", () => {
  const text = `${ODE}equations: { x: \x93-x\x94 }\ntitle: Kármán\x92s \x96 \x80 \x85 \x9f`;
  expect(read(Buffer.from(text, "latin1"))).toMatchObject({ title: "Kármán’s – € … Ÿ", equations: { x: "-x" } });
});

test("a stray byte does not spoil the rest of a file in UTF-8", () => {
  const text = Buffer.concat([Buffer.from(`\ufeff${ODE}equations: { x: -x }\ntitle: Kármán `), Buffer.of(0xb0)]);
  expect(read(text).title).toBe("Kármán °");
});

test("a case may be pasted with its fence, or be JSON under a comment", () => {
  const input = withLine("");
  expect(read(`\`\`\`yaml\n${stringify(input)}\`\`\`\n`)).toEqual(input);
  expect(read(`// mine\n${JSON.stringify(input)}`)).toEqual(input);
});

test.each([
  "equations: { x: min(x,1) }",
  "equations: { x: min(x, 1), y: min(y, 1) }",
  "equations: { x: 2*max(x, min(1, t), 3) - x }",
  "breakTimes: [min(1, 2)]",
])("%s is told to quote its formula", (line) => {
  expect(() => read(ODE + line)).toThrow(/line 4, column \d+: a comma cuts this formula.*quotes/);
});

test.each([
  ["brackets", `a: ${"[1, ".repeat(60)}`],
  ["brackets among quoted ones", `a: ${'[ "]", '.repeat(2e5)}`],
  ["braces among comments", `a: ${"{ '}': #}\n ".repeat(1e4)}`],
  ["indentation", Array.from({ length: 60 }, (_, k) => `${" ".repeat(k)}a:`).join("\n")],
  ["dashes", `${"- ".repeat(60)}a`],
  ["question marks", `${"? ".repeat(1e4)}a`],
  ["keys on one line", "a: ".repeat(1e4)],
  ["an alias of itself", "a: &a [*a, *a]"],
  ["a result", `{"formatVersion": 1, "status": "", "case": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`],
])("a case nested too deep by %s is refused", (_, text) => expect(() => read(text)).toThrow(/50 levels/));

test("a key that is repeated, however it is quoted, is refused at its line", () => {
  expect(() => withLine('parameters: { a: 1, b: 2,\n  "a": 3 }')).toThrow(/line 6, column 3.*unique/);
});

test("aliases are read, up to a limit", () => {
  expect(withLine("parameters: { a: &k 2, b: *k }").parameters).toEqual({ a: 2, b: 2 });
  expect(() => read(`a: &a 1\nb: [${"*a,".repeat(5001)}]`)).toThrow(/limit of 5000 aliases/);
});

test("a case of 100,000 parameters is read", () => {
  const parameters = Object.fromEntries(Array.from({ length: 1e5 }, (_, k) => [`p${k}`, k % 10]));
  expect(Object.keys(withLine(stringify({ parameters })).parameters).length).toBe(1e5);
});

test("a result is read whatever its size, but nothing else is", () => {
  const stored = JSON.parse(readFileSync("test/fixtures/format-1/result.json", "utf8"));
  const { case: input, ...rest } = stored;
  const text = JSON.stringify({ ...rest, rows: new Array(3e4).fill(rest.results), case: input }, null, 2);
  expect(text.length).toBeGreaterThan(4e6);
  expect(read(text)).toEqual(input);
  expect(read(Buffer.from(`\ufeff${text}`, "utf16le"))).toEqual(input);
  expect(() => read(text.slice(0, -10))).toThrow(/damaged result/);
  expect(() => read(JSON.stringify({ ...input, title: text }))).toThrow(/limit of 2 MB/);
});
