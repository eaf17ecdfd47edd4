// YAML and JSON as users type them, in time that grows only as the text does.
import {
  Composer,
  type CST,
  type Document,
  isMap,
  isPair,
  isScalar,
  Lexer,
  LineCounter,
  type Node,
  Parser,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { InputError } from "../model/input-error.js";

const DEEPEST_NESTING = 50;
/** The parser's time grows as the square of the number of aliases. */
const MOST_ALIASES = 5000;

export interface ParsedText {
  readonly data: unknown;
  /** Of a dotted key, or of as much of it as the text has. */
  lineOf(key: string): number | undefined;
}

interface Fault {
  readonly offset: number;
  readonly problem: string;
}

const tooDeep = (source: string): InputError =>
  new InputError(`${source} nests more than ${DEEPEST_NESTING} levels deep. Check that it is the right file.`);

const notYaml = (offset: number, reason: string): Fault => ({
  offset,
  problem: `this is not valid YAML (${reason}). Write each entry once, as "key: value", indent with spaces, close every bracket and quote, and put quotes round a formula that has a colon.`,
});

/** Aliases can nest data deeper than its text, or inside itself. */
export function checkNesting(data: unknown, source: string, depth = 1): void {
  if (typeof data !== "object" || data === null) return;
  if (depth > DEEPEST_NESTING) throw tooDeep(source);
  for (const inner of Object.values(data)) checkNesting(inner, source, depth + 1);
}

/** Refuses deep nesting while it parses, before the composer could overflow the stack. */
function* tokensOf(text: string, source: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is told, and each is slow to make.
      if (token.type === "error") return;
    }
    // The document and a scalar are on it too.
    if (parser.stack.length > DEEPEST_NESTING + 2) throw tooDeep(source);
  }
  yield* parser.end();
}

/** Inside braces or square brackets, `min(x, 1)` is the two entries `min(x` and `1)`. */
function cutFormula({ flow, items }: YAMLMap | YAMLSeq): Fault | undefined {
  const surplusIn = (node: unknown): number =>
    isScalar(node) && node.type === "PLAIN" && typeof node.value === "string"
      ? node.value.split("(").length - node.value.split(")").length
      : 0;
  const parts = flow ? items.map((item) => (isPair(item) ? (item.value ?? item.key) : item)) : [];
  const open = parts.findIndex((part) => surplusIn(part) > 0);
  if (open < 0 || !parts.slice(open).some((part) => surplusIn(part) < 0)) return undefined;
  return {
    offset: (parts[open] as Node).range?.[0] ?? 0,
    problem: 'a comma cuts this formula in two. Inside { } or [ ], put quotes round it, as in "min(x, 1)".',
  };
}

/** Replaces the parser's own check, whose time grows as the square of the number of keys. */
function repeatedKey({ items }: YAMLMap): Fault | undefined {
  const seen = new Set<string>();
  for (const { key } of items) {
    if (!isScalar(key)) continue;
    if (seen.has(String(key.value))) return notYaml(key.range?.[0] ?? 0, "Map keys must be unique");
    seen.add(String(key.value));
  }
  return undefined;
}

interface ParsedDocument {
  readonly document: Document;
  readonly lines: LineCounter;
  readonly fault: Fault | undefined;
}

function read(text: string, source: string): ParsedDocument {
  const lines = new LineCounter();
  const composer = new Composer({ uniqueKeys: false, logLevel: "silent" });
  const [document, second] = composer.compose(tokensOf(text, source, lines), true, text.length);
  const [error] = document.errors;
  let fault: Fault | undefined = error && notYaml(error.pos[0], error.message.slice(0, 200));
  let aliases = 0;
  visit(document, {
    Alias() {
      if (++aliases > MOST_ALIASES)
        throw new InputError(`${source} has more than the limit of ${MOST_ALIASES} aliases. Write the values out.`);
    },
    Collection(_, node) {
      fault ??= cutFormula(node) ?? (isMap(node) ? repeatedKey(node) : undefined);
    },
  });
  return { document, lines, fault: fault ?? (second && notYaml(second.range[0], "a second case starts here")) };
}

/** Straight quotes, which are left alone, or curly ones round a whole key or value. */
const QUOTES = /"[^"\n]*"|'[^'\n]*'|[“‘](?<=(?:^|[:,[{-])[ \t]*.)([^“”‘’"\n]*)[”’"](?=[ \t]*(?:$|[:,\]}#]))/gm;

/** Markdown's fence, and a line of comment in JSON. Neither can be YAML. */
const NOT_YAML = /^```\w*$|^\/\/ .*/gm;

/** Word processors and web pages put no-break spaces, minus signs and curly quotes where plain ones were typed. */
function readAsMeant(text: string, source: string): ParsedDocument {
  const plain = text
    .replace(NOT_YAML, "")
    .replace(/\u00a0/g, " ")
    .replace(/\u2212/g, "-");
  if (!/[“”‘]/.test(plain)) return read(plain, source);
  const first = read(
    plain.replace(QUOTES, (all, inner?: string) => (inner === undefined ? all : `"${inner}"`)),
    source,
  );
  const others = [plain, plain.replace(/[“”]/g, '"')];
  return others.reduce((best, other) => {
    const next = best.fault && read(other, source);
    return next && !next.fault ? next : best;
  }, first);
}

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

/** `source` is what to call the text in messages. */
export function parseYaml(text: string, source: string): ParsedText {
  const { document, lines, fault } = readAsMeant(text, source);
  if (fault) {
    const { line, col } = lines.linePos(fault.offset);
    throw new InputError(`${source}, line ${line}, column ${col}: ${fault.problem}`);
  }
  let data: unknown;
  try {
    data = document.toJS();
  } catch (cause) {
    throw new InputError(`${source}: ${(cause as Error).message}. Put quotes round text that starts with * or &.`);
  }
  checkNesting(data, source);
  return {
    data,
    lineOf(key) {
      const offset = offsetOf(document, key);
      return offset === undefined ? undefined : lines.linePos(offset).line;
    },
  };
}
