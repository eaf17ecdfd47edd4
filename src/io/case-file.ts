import { dirname } from "node:path";
import { type Document, isMap, isScalar, LineCounter, type Node, parseDocument } from "yaml";
import { valueAt } from "../flows/keys.js";
import { type Case, checkCase } from "../flows/registry.js";
import { InputError } from "../model/input-error.js";
import { withSetting, withTables } from "./case-tables.js";
import { readTextFile } from "./text-file.js";

const MOST_BYTES = 2e6;
const DEEPEST_NESTING = 50;

/** A case as read, not yet checked. */
export interface CaseFile {
  readonly data: unknown;
  /** The paths of the case and of the tables that it names. */
  readonly paths: readonly string[];
  /** The case with more keys set. */
  with(settings: Readonly<Record<string, unknown>>): unknown;
  /** Where a dotted key was given, such as "nose.yaml, line 3". */
  locate(key: string | undefined): string;
}

/** How deep the text goes, by its brackets, its indentation and its dashes. Formulas use only round brackets. */
function nesting(text: string): number {
  let [brackets, deepest] = [0, 0];
  const indents: number[] = [];
  for (const line of text.split("\n")) {
    const [lead] = /^[ \t]*(?:[-?] +)*/.exec(line) as RegExpExecArray;
    while (indents.length > 0 && indents[indents.length - 1] >= lead.length) indents.pop();
    indents.push(lead.length);
    const outside = brackets > 0 ? 0 : indents.length + lead.replace(/\s/g, "").length;
    for (const letter of `${line.replace(/(^|\s)#.*/, "")} `) {
      brackets = Math.max(0, brackets + Number("[{".includes(letter)) - Number("]}".includes(letter)));
      deepest = Math.max(deepest, outside + brackets);
    }
  }
  return deepest;
}

function parseYaml(text: string, source: string): { data: unknown; lineOf(key: string): number | undefined } {
  const lineCounter = new LineCounter();
  const tooDeep = new InputError(
    `${source} nests more than ${DEEPEST_NESTING} levels deep. Check that it is the right file.`,
  );
  if (nesting(text) > DEEPEST_NESTING) throw tooDeep;
  // Word processors and web pages put no-break spaces, minus signs and curly quotes where plain ones were typed.
  const plain = text
    .replace(/\u00a0/g, " ")
    .replace(/\u2212/g, "-")
    .replace(/[“”]/g, '"');
  let document: Document;
  try {
    document = parseDocument(plain, { lineCounter, prettyErrors: false, logLevel: "silent" });
  } catch {
    // The parser recurses, and malformed text can go deeper than it looks.
    throw tooDeep;
  }
  const [error] = document.errors;
  if (error) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    const problem = error.code === "MULTIPLE_DOCS" ? "a second case starts here" : error.message.slice(0, 200);
    const remedy = 'Write each entry once, as "key: value", indent with spaces, and close every bracket and quote.';
    throw new InputError(`${source}, line ${line}, column ${col}: this is not valid YAML (${problem}). ${remedy}`);
  }
  const lineOf = (key: string): number | undefined => {
    const offset = offsetOf(document, key);
    return offset === undefined ? undefined : lineCounter.linePos(offset).line;
  };
  try {
    return { data: document.toJS(), lineOf };
  } catch (cause) {
    throw new InputError(`${source}: ${(cause as Error).message}. Put quotes round text that starts with * or &.`);
  }
}

/** The offset of a dotted key, or of as much of it as the document has. */
function offsetOf(document: Document, key: string): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const part of key.split(".")) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === part)
      : undefined;
    if (!pair) break;
    offset = (pair.key as Node).range?.[0];
    node = pair.value;
  }
  return offset;
}

/** Reads a YAML or JSON case, and applies settings of the form KEY=VALUE. */
export function readCaseFile(path: string, settings: readonly string[] = [], label: string = path): CaseFile {
  const file = parseYaml(readTextFile(path, MOST_BYTES), label);
  // A result holds the case that it came from.
  let data = valueAt(file.data, "status") === undefined ? file.data : (valueAt(file.data, "case") ?? file.data);
  const keys = settings.map((setting) => {
    const [, key, value] = /^([^=\s]{1,200})\s*=(.+)$/s.exec(setting) ?? [];
    if (!key) throw new InputError(`--set ${setting} needs the form KEY=VALUE, as in --set body.radius=2.`);
    data = withSetting(data, key, parseYaml(value, `--set ${key}`).data);
    return key;
  });
  const settingOf = (key: string): string | undefined =>
    keys.findLast((set) => `${key}.`.startsWith(`${set}.`) || set.startsWith(`${key}.`));
  const locate = (key = ""): string => {
    const [setting, line] = [settingOf(key), file.lineOf(key)];
    return setting ? `${label} with --set ${setting}` : line ? `${label}, line ${line}` : label;
  };
  const { filled, paths } = located(locate, () => withTables(data, (key) => (settingOf(key) ? "." : dirname(path))));
  return {
    data: filled,
    paths: [path, ...paths],
    locate,
    with(more) {
      const changed = Object.entries(more).reduce((before, [key, value]) => withSetting(before, key, value), filled);
      return withTables(changed, () => dirname(path)).filled;
    },
  };
}

/** Puts before an error's message the line or the setting that gave its key. */
export function withPlace(error: unknown, locate: CaseFile["locate"]): unknown {
  if (error instanceof InputError && error.key) error.message = `${locate(error.key)}: ${error.message}`;
  return error;
}

export function located<T>(locate: CaseFile["locate"], task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw withPlace(error, locate);
  }
}

/** Reads a YAML or JSON case and any table that it names, and checks it. Bad input throws an InputError. */
export function readCase(path: string): Case {
  const { data, locate } = readCaseFile(path);
  located(locate, () => checkCase(data));
  return data as Case;
}
