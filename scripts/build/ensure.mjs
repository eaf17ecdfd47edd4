// Installs and builds whatever is missing or out of date. Plain JavaScript, since it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

function lastChange(path) {
  const status = statSync(path, { throwIfNoEntry: false });
  const inside = status?.isDirectory() ? readdirSync(path).map((entry) => lastChange(join(path, entry))) : [];
  return Math.max(status?.mtimeMs ?? 0, ...inside);
}

/** Its output goes to standard error, which keeps standard output for the command that follows. */
function run(notice, command) {
  console.error(notice);
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = "node_modules/.package-lock.json";
// `npm install` runs this too, and may write the lock file last.
const isOutdated = process.env.npm_command !== "install" && lastChange(installed) < lastChange("package-lock.json");
if (isOutdated || !lastChange("node_modules/esbuild/package.json")) {
  // The flags of the npm that runs this, as in `npm pack --dry-run` or `npm install --global`, would be inherited.
  run("Installing…", "npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global");
}
const built = Math.min(lastChange(".generated/built"), lastChange("dist/cli.cjs"));
if (built < Math.max(...["src", "scripts/build", "package.json", installed].map(lastChange))) {
  run("Building…", "npm run --silent build");
}
