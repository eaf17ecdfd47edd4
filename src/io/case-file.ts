import { type Document, isMap, isScalar, LineCounter, type Node, parseDocument } from "yaml";
import { withKey } from "../flows/keys.js";
import { InputError } from "../model/input-error.js";
import { readTextFile } from "./text-file.js";

const MOST_BYTES = 1e6;
const DEEPEST_NESTING = 50;

/** A case as read, not yet checked. */
export interface CaseFile {
  readonly data: unknown;
  /** Where a dotted key was given, such as "nose.yaml, line 3". */
  locate(key: string | undefined): string;
}

function parseYaml(text: string, source: string): { data: unknown; lineOf(key: string): number | undefined } {
  const lineCounter = new LineCounter();
  if (new RegExp(`([[{]\\s*){${DEEPEST_NESTING}}`).test(text)) {
    throw new InputError(`${source} nests more than ${DEEPEST_NESTING} levels deep. Check that it is the right file.`);
  }
  // Word processors and web pages put no-break spaces, minus signs and curly quotes where plain ones were typed.
  const plain = text
    .replace(/\u00a0/g, " ")
    .replace(/\u2212/g, "-")
    .replace(/[“”]/g, '"');
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, logLevel: "silent" });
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
  let { data } = file;
  const keys = settings.map((setting) => {
    const [, key, value] = /^([^=\s]{1,200})\s*=(.+)$/s.exec(setting) ?? [];
    if (!key) throw new InputError(`--set ${setting} needs the form KEY=VALUE, as in --set body.radius=2.`);
    data = withKey(data, key, parseYaml(value, `--set ${key}`).data);
    return key;
  });
  return {
    data,
    locate(key = "") {
      const setting = keys.findLast((set) => `${key}.`.startsWith(`${set}.`) || set.startsWith(`${key}.`));
      const line = file.lineOf(key);
      return setting ? `${label} with --set ${setting}` : line ? `${label}, line ${line}` : label;
    },
  };
}
