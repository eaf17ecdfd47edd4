/** Input that cannot be solved as given. The message names the cause and the remedy, and is fit to show a user. */
export class InputError extends Error {
  override readonly name = "InputError";

  /** `key` is the dotted path of the offending entry in a case, where there is one. */
  constructor(
    readonly problem: string,
    readonly key?: string,
  ) {
    super(key ? `${key}: ${problem}` : problem);
  }
}

/** Edits between two words, counting a swap of neighbours as one. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replace = table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? table[i - 2][j - 2] + 1 : replace;
      table[i][j] = Math.min(replace, swap, table[i - 1][j] + 1, table[i][j - 1] + 1);
    }
  }
  return table[a.length][b.length];
}

/** A number for a message, which says in words that it is none. */
export const spoken = (value: number): string => (Number.isNaN(value) ? "not a number" : String(value));

const LISTED = 30;

/** The remedy for an unknown name: the nearest known one, if any is near, and then the known ones. */
export function suggest(unknown: string, known: readonly string[]): string {
  const word = unknown.slice(0, 60).toLowerCase();
  const distances = known.map((name) => {
    const candidate = name.slice(0, 60).toLowerCase();
    const isPart =
      Math.min(word.length, candidate.length) > 3 && (candidate.includes(word) || word.includes(candidate));
    return Math.min(editDistance(word, candidate), isPart ? 1.5 : Infinity);
  });
  const nearest = distances.reduce((least, distance) => Math.min(least, distance), Infinity);
  const hint = nearest <= Math.min(2, word.length / 2) ? `Did you mean "${known[distances.indexOf(nearest)]}"? ` : "";
  if (known.length === 0) return "There are none to choose from.";
  return `${hint}Choose from: ${known.slice(0, LISTED).join(", ")}${known.length > LISTED ? ", …" : ""}.`;
}

const warned = new Set<string>();

/** Says, once, that a function of the library ignores a key. A program that passes one keeps running. */
export function warnOfUnknownKeys(caller: string, given: object, known: readonly string[]): void {
  for (const key of Object.keys(given)) {
    if (known.includes(key) || warned.has(`${caller}.${key}`)) continue;
    warned.add(`${caller}.${key}`);
    console.warn(`shockfit: ${caller} has no key "${key}", so it has no effect. ${suggest(key, known)}`);
  }
}
