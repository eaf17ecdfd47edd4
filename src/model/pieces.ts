// Many formulas are mostly a few, repeated with other variables and numbers. This finds those few.
import { differentiableArguments } from "./autodiff.js";
import { type Expression, fold, inDependencyOrder, variable } from "./expression.js";
import { isSmallPower } from "./operations.js";

/** What a placeholder stands for. Only a `variable` or a `piece` brings round-off with it. */
export type Role = "constant" | "parameter" | "variable" | "exact piece" | "piece";

/** An expression with placeholders for its leaves. */
export interface Shape {
  readonly root: Expression;
  readonly placeholders: readonly Expression[];
  readonly roles: readonly Role[];
}

/** Pieces of one shape, none of which reads another. They fill `count` slots from `start`. */
export interface Group {
  readonly shape: Shape;
  readonly start: number;
  readonly count: number;
  /** The slots that the placeholders stand for in the first piece, then in the second, and so on. */
  readonly operands: Int32Array;
}

/** An expression graph over a list of slots: the inputs, the constants, and then each group after those that it reads. */
export interface Pieces {
  readonly inputs: number;
  readonly constants: readonly number[];
  readonly groups: readonly Group[];
  readonly slots: number;
  readonly results: Int32Array;
}

/** A piece is cut off once it has this many nodes, so that its derivatives still fit a function that V8 optimises. */
const MOST_NODES = 100;
/** Formulas with more shapes than this are cut into smaller pieces, which repeat. Tuned on random sums of reactions. */
const MOST_SHAPES = 60;
const FEW_NODES = 5;

/** An input, a constant or a piece. */
interface Operand {
  readonly role: Role;
  /** The length of the longest chain of pieces that ends in it. */
  readonly level: number;
  slot: number;
}

interface Family {
  readonly shape: Shape;
  readonly role: Role;
  /** By level. */
  readonly members: Map<number, { pieces: Operand[]; operands: Operand[] }>;
}

/** Cuts a graph into trees, at its results and wherever a node is used twice, and groups the trees by shape. */
export function cutIntoPieces(
  inputs: readonly Expression[],
  results: readonly Expression[],
  changing: ReadonlySet<Expression>,
): Pieces {
  const cutAt = (mostNodes: number, mostShapes: number): Cutter | undefined => {
    const trial = new Cutter(inputs, changing);
    for (const node of cutsOf(results, mostNodes)) {
      trial.operands.set(node, trial.pieceAt(node));
      if (trial.families.size > mostShapes) return undefined;
    }
    return trial;
  };
  const cutter = cutAt(MOST_NODES, MOST_SHAPES + results.length / 100) ?? (cutAt(FEW_NODES, Infinity) as Cutter);
  const ofResults = results.map((node) =>
    node.args.length > 0 ? (cutter.operands.get(node) as Operand) : cutter.pieceAt(node),
  );
  const unplaced = [...cutter.families.values()]
    .flatMap(({ shape, members }) => Array.from(members, ([level, own]) => ({ shape, level, ...own })))
    .sort((a, b) => a.level - b.level);
  let slots = inputs.length + cutter.constants.size;
  const slotsOf = (operands: readonly Operand[]): Int32Array => new Int32Array(operands.map(({ slot }) => slot));
  const groups = unplaced.map(({ shape, pieces, operands }): Group => {
    const start = slots;
    for (const piece of pieces) piece.slot = slots++;
    return { shape, start, count: pieces.length, operands: slotsOf(operands) };
  });
  return { inputs: inputs.length, constants: [...cutter.constants.keys()], groups, slots, results: slotsOf(ofResults) };
}

/** The operations that are the roots of pieces, each after those under it. */
function cutsOf(results: readonly Expression[], mostNodes: number): Expression[] {
  const order = inDependencyOrder(results).filter(({ args }) => args.length > 0);
  const [used, cuts] = [new Set<Expression>(), new Set(results)];
  for (const { args } of order) for (const arg of args) if (arg.args.length > 0) (used.has(arg) ? cuts : used).add(arg);
  const sizes = new Map<Expression, number>();
  return order.filter((node) => {
    const size = node.args.reduce((sum, arg) => sum + (sizes.get(arg) ?? 1), 1);
    if (cuts.has(node) || size >= mostNodes) return true;
    sizes.set(node, size);
    return false;
  });
}

/** How to make something of a piece, from its leaves up. */
interface Reading<T> {
  literal(node: Expression & { kind: "constant" }): T;
  placeholder(index: number, role: Role): T;
  operation(node: Expression, args: T[]): T;
}

const asText: Reading<string> = {
  literal: ({ value }) => String(value),
  placeholder: (index, role) => role + index,
  operation: ({ kind }, [a, b = "", c = ""]) => `${kind}(${a},${b},${c})`,
};

class Cutter {
  readonly operands = new Map<Expression, Operand>();
  readonly constants = new Map<number, Operand>();
  /** By the text of their shapes. */
  readonly families = new Map<string, Family>();

  constructor(
    private readonly inputs: readonly Expression[],
    changing: ReadonlySet<Expression>,
  ) {
    inputs.forEach((input, slot) => {
      this.operands.set(input, { role: changing.has(input) ? "variable" : "parameter", level: 0, slot });
    });
  }

  pieceAt(root: Expression): Operand {
    const operands: Operand[] = [];
    const text = this.read(root, asText, operands);
    if (!this.families.has(text)) this.families.set(text, this.familyOf(root, operands));
    const { role, members } = this.families.get(text) as Family;
    const piece = { role, level: 1 + operands.reduce((most, { level }) => Math.max(most, level), 0), slot: -1 };
    const group = members.get(piece.level) ?? { pieces: [], operands: [] };
    members.set(piece.level, group);
    group.pieces.push(piece);
    for (const operand of operands) group.operands.push(operand);
    return piece;
  }

  private familyOf(example: Expression, operands: readonly Operand[]): Family {
    const [placeholders, roles] = [operands.map(variable), operands.map(({ role }) => role)];
    const root = this.read<Expression>(
      example,
      {
        literal: (node) => node,
        placeholder: (index) => placeholders[index],
        operation: ({ kind }, args) => ({ kind, args }) as Expression,
      },
      [],
    );
    const rounded = new Set(placeholders.filter((_, k) => roles[k] === "variable" || roles[k] === "piece"));
    fold([root], (node) => differentiableArguments(node).some((arg) => rounded.has(arg)) && rounded.add(node));
    return {
      shape: { root, placeholders, roles },
      role: rounded.has(root) ? "piece" : "exact piece",
      members: new Map(),
    };
  }

  /** Adds the piece's operands to `found`. Zeros and small exponents stay in the shape, since they change its code. */
  private read<T>(node: Expression, reading: Reading<T>, found: Operand[], isExponent = false): T {
    if (node.kind === "constant") {
      if (node.value === 0 || (isExponent && isSmallPower(node.value))) return reading.literal(node);
      return reading.placeholder(found.push(this.constant(node.value)) - 1, "constant");
    }
    const operand = this.operands.get(node);
    if (operand) {
      const index = found.indexOf(operand);
      return reading.placeholder(index < 0 ? found.push(operand) - 1 : index, operand.role);
    }
    if (node.kind === "variable")
      throw new Error("An expression uses a variable that is not among its kernel's inputs");
    return reading.operation(
      node,
      node.args.map((arg, k) => this.read(arg, reading, found, node.kind === "pow" && k === 1)),
    );
  }

  private constant(value: number): Operand {
    const { constants, inputs } = this;
    if (!constants.has(value))
      constants.set(value, { role: "constant", level: 0, slot: inputs.length + constants.size });
    return constants.get(value) as Operand;
  }
}

/** For each group, something that is worked out only once for each shape. */
export function byShape<T>(groups: readonly Group[], compute: (shape: Shape) => T): T[] {
  const known = new Map<Shape, T>();
  return groups.map(({ shape }) => {
    if (!known.has(shape)) known.set(shape, compute(shape));
    return known.get(shape) as T;
  });
}
