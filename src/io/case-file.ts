import { dirname } from "node:path";
import { valueAt } from "../cases/keys.js";
import { type Case, checkCase } from "../flows/registry.js";
import { InputError } from "../model/input-error.js";
import { pathOfTable, withSetting, withTables } from "./case-tables.js";
import { MOST_STORED_BYTES } from "./stored-file.js";
import { readTextFile } from "./text-file.js";
import { checkNesting, type ParsedText, parseYaml } from "./yaml.js";

const MOST_BYTES = 2e6;
/** Room for 100,000 formulas, in a case that names its problem near the top. */
const MOST_ODE_BYTES = 16e6;
const ODE_START = /\bproblem["']?\s*:\s*["']?ode\b/;
/** A result holds a case, and may hold many rows too. */
const RESULT_START = /^[^\w{]*\{\s*"formatVersion"\s*:\s*\d+\s*,\s*"status"/;

/** A case as read, not yet checked. */
export interface CaseFile {
  readonly data: unknown;
  readonly path: string;
  /** Whether the file is a result, of which this is the case. */
  readonly isResult: boolean;
  /** The paths of the tables that it names. */
  readonly tables: readonly string[];
  /** The path of a table that `with` is to name. */
  pathTo(table: string): string;
  /** The case with more keys set. */
  with(settings: Readonly<Record<string, unknown>>): unknown;
  /** Where a dotted key was given, such as "nose.yaml, line 3". */
  locate(key: string | undefined): string;
}

/** A result is plain JSON, which is far quicker to read. One that has been edited may be only YAML. */
function parseFile(path: string, label: string): ParsedText {
  const text = readTextFile(path, (start) =>
    RESULT_START.test(start) ? MOST_STORED_BYTES : ODE_START.test(start) ? MOST_ODE_BYTES : MOST_BYTES,
  );
  if (!RESULT_START.test(text)) return parseYaml(text, label);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    if (text.length <= MOST_BYTES) return parseYaml(text, label);
    throw new InputError(`${label} is a damaged result: ${(error as Error).message}. Give the case that it came from.`);
  }
  checkNesting(data, label);
  return { data, lineOf: () => undefined };
}

/** Reads a YAML or JSON case, and applies settings of the form KEY=VALUE. */
export function readCaseFile(path: string, settings: readonly string[] = [], label: string = path): CaseFile {
  const file = parseFile(path, label);
  const held = valueAt(file.data, "status") === undefined ? undefined : valueAt(file.data, "case");
  let data = held ?? file.data;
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
    path,
    isResult: held !== undefined,
    tables: paths,
    pathTo: (table) => pathOfTable(table, dirname(path)),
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
