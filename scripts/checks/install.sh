#!/usr/bin/env bash
# Installs the package as a user would, from a tarball and from a git URL, in empty folders outside the checkout.
# In each, the command solves a shipped case and a TypeScript program imports the library with its types.
# The tarball is packed in a fresh clone, and must also run on other builds of Node and with its addresses limited.
# Then follows the README's first steps in another clone.
#
# The other builds are conda-forge's, which needs micromamba. Or name three of your own: OTHER_NODES=PATH:PATH:PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Versions from before and after --disable-wasm-trap-handler, none of them the one that builds the package.
IFS=: read -ra nodes <<<"${OTHER_NODES:-}"
if ((${#nodes[@]} == 0)); then
  if ! command -v micromamba >/dev/null; then
    echo "This check needs three other versions of Node 20. Install micromamba, or set OTHER_NODES=PATH:PATH:PATH." >&2
    exit 2
  fi
  for version in $(printf '%s\n' 20.1.0 20.12.2 20.19.5 20.18.1 | grep -vxF "$(node -p process.versions.node)" | head -3); do
    micromamba create --quiet --yes --prefix "$scratch/node-$version" --override-channels -c conda-forge "nodejs=$version"
    nodes+=("$scratch/node-$version/bin/node")
  done
fi
others=$(for other in "${nodes[@]}"; do "$other" --version; done | sort -u | grep -cvxF "$(node --version)" || true)
if ((others < 3)); then
  echo "This check needs three versions of Node other than $(node --version), but has $others." >&2
  exit 2
fi

# A repository of the files as they stand, committed or not.
mkdir "$scratch/repository"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cT - | tar -xC "$scratch/repository"
git -C "$scratch/repository" init -q
git -C "$scratch/repository" add -A
git -C "$scratch/repository" -c user.name=check -c user.email=check@example.invalid commit -qm "As it stands"

git clone -q "$scratch/repository" "$scratch/clone"
tarball=$(cd "$scratch/clone" && npm pack --silent --pack-destination "$scratch" | tail -1)
node scripts/build/ensure.mjs

# The command, its threads, its files and the library, in the folder of an installation, on the Node that is given.
solve_with() {
  local shockfit=("$1" node_modules/shockfit/dist/cli.cjs)
  rm -rf answer machs
  "${shockfit[@]}" run paraboloid --out answer | grep 'drag *0.742666'
  grep -q '<svg' answer/report.html
  "${shockfit[@]}" sweep paraboloid --vary mach=3..4:17 --jobs 16 --out machs | grep '17 converged'
  grep -q '^9,3.5,converged,0.10714[0-9]*,0.74266' machs/sweep.csv
  "$1" program.js
}

for source in "git+file://$scratch/repository" "$scratch/$tarball"; do
  cd "$(mktemp -d -p "$scratch")"
  echo '{ "type": "module", "private": true }' >package.json
  npm install --silent --no-audit --no-fund "$source"
  npx --no-install shockfit run paraboloid --out answer | grep 'drag *0.742666'
  grep -q '<svg' answer/report.html
  npx --no-install shockfit sweep nozzle --vary outlet.pressure=0.7..0.8:3 | grep '3 converged'
  npx --no-install shockfit run rae2822 --set tolerance=1e-2 | grep 'lift *0.55'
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

for other in "${nodes[@]}"; do
  solve_with "$other"
  echo "Ran on Node $("$other" --version)"
done
for each in node "${nodes[@]}"; do
  (ulimit -v 8000000; solve_with "$each")
  echo "Ran on Node $("$each" --version) under ulimit -v 8000000"
done
(ulimit -v 32000000; solve_with node)

cd "$scratch/repository"
npm start --silent | grep 'drag *0.742666'
npm_config_prefix="$scratch/prefix" npm link --silent
"$scratch/prefix/bin/shockfit" run sod | grep Converged
