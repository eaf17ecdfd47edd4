import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { solve } from "shockfit";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { blocks, pages } from "./pages.js";

test.each(blocks("ts"))("a program in %s runs", (_, code) => {
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", code], { encoding: "utf8" })).not.toMatch(
    /undefined|NaN|^$/,
  );
});

test.each(blocks("yaml"))("a case in %s is solved", (_, code) => {
  expect(solve(parse(code)).status).toBe("converged");
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = Array.from(readFileSync(page, "utf8").matchAll(/\]\(([^)#]+)/g), ([, target]) =>
    join(dirname(page), target),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
