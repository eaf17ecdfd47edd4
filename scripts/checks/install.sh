#!/usr/bin/env bash
# Installs the package as a user would, from a tarball and from a git URL, in empty folders outside the checkout.
# In each, the command solves a shipped case and a TypeScript program imports the library with its types.
# Then follows the README's first steps in a fresh clone.
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A repository of the files as they stand, committed or not.
mkdir "$scratch/repository"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cT - | tar -xC "$scratch/repository"
git -C "$scratch/repository" init -q
git -C "$scratch/repository" add -A
git -C "$scratch/repository" -c user.name=check -c user.email=check@example.invalid commit -qm "As it stands"

node scripts/build/ensure.mjs
tarball=$(npm pack --silent --ignore-scripts --pack-destination "$scratch" | tail -1)

for source in "$scratch/$tarball" "git+file://$scratch/repository"; do
  cd "$(mktemp -d -p "$scratch")"
  echo '{ "type": "module", "private": true }' >package.json
  npm install --silent --no-audit --no-fund "$source"
  npx --no-install shockfit run paraboloid --out answer | grep 'drag *0.742666'
  grep -q '<svg' answer/report.html
  npx --no-install shockfit sweep nozzle --vary outlet.pressure=0.7..0.8:3 | grep '3 converged'
  npx --no-install shockfit examples sphere-mach-5 >sphere.yaml
  cat >program.ts <<'PROGRAM'
import { type Result, solve } from "shockfit";
import { readCase } from "shockfit/files";

const { results }: Result = solve(readCase("sphere.yaml"));
if (!(Math.abs(results.standoff - 0.157883233) < 1e-6)) throw new Error(`The stand-off is ${results.standoff}`);
// @ts-expect-error: the types know the shapes.
export const wrong = (): Result => solve({ problem: "blunt-body", mach: 5, body: { shape: "cube" } });
PROGRAM
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2022 program.ts
  node program.js
  node -e 'require("shockfit/case.schema.json").allOf.length'
  echo "Installed and ran from $source"
done

cd "$scratch/repository"
npm start --silent | grep 'drag *0.742666'
npm_config_prefix="$scratch/prefix" npm link --silent
"$scratch/prefix/bin/shockfit" run sod | grep Converged
