import { builds, inJavaScript } from "#simd";
import { WeakCell } from "./weak-cell.js";

/** The numbers that make one entry: 1 if it is real, and 2 if it is complex. */
export type Parts = 1 | 2;

/** WebAssembly addresses 4 GB, and the pointers that cross into it must stay below half of that. */
export const MOST_BYTES = 2e9;

/** The functions of ./assembly/index.ts. Pointers and strides are in bytes, and truth values are 0 or 1. */
export interface SimdKernels {
  scratchBytes(size: number): number;
  packedProduct(rows: number, inner: number, columns: number, a: number, b: number, c: number, scratch: number): void;
  smallProduct(rows: number, inner: number, columns: number, a: number, b: number, c: number): void;
  stripProduct(strips: number, columns: number, a: number, x: number, y: number): void;
  select(n: number, band: number, panel: number, matrix: number, stride: number, lists: number, scratch: number): void;
  factor(isSingle: number): number;
  solve(isSingle: number, b: number): void;
  solveTransposed(isSingle: number, b: number): void;
  selectRows(...pointers: number[]): void;
  combineRows(count: number, results: number, row: number, stride: number, column: number, entry: number): number;
  selectFrontal(size: number, entries: number, names: number): void;
  factorBand(
    parts: Parts,
    n: number,
    below: number,
    above: number,
    matrix: number,
    lower: number,
    lists: number,
  ): number;
  solveBand(parts: Parts, n: number, below: number, lower: number, upper: number, lists: number, b: number): void;
  solveBandTransposed(
    parts: Parts,
    n: number,
    below: number,
    lower: number,
    upper: number,
    lists: number,
    b: number,
  ): void;
  extendAdd(parts: Parts, size: number, block: number, places: number): void;
  eliminateFrontal(parts: Parts, summed: number, panel: number, work: number, scratch: number): number;
  storeFrontal(parts: Parts, pivots: number, lower: number, diagonal: number, upper: number, block: number): void;
  solveFrontals(
    parts: Parts,
    count: number,
    shapes: number,
    names: number,
    side: number,
    lower: number,
    diagonal: number,
    upper: number,
    b: number,
    y: number,
    work: number,
  ): void;
}

/** Zeroed arrays that the kernels can reach; `byteOffset` is an array's pointer. */
export interface Arena {
  readonly kernels: SimdKernels;
  readonly arrays: Float64Array[];
  readonly scratch: number;
}

interface Slab {
  readonly kernels: SimdKernels;
  readonly buffer: ArrayBuffer;
  used: number;
}

interface Region {
  readonly slab: Slab;
  readonly start: number;
  readonly bytes: number;
}

export interface Lease<Value> {
  readonly value: Value;
  giveBack(): void;
}

const PAGE_BYTES = 65536;
const SHARED_SLAB_BYTES = 32 * PAGE_BYTES;
const [MOST_SPARE_REGIONS, MOST_SPARE_BYTES] = [24, 32e6];
let hasWebAssembly = typeof WebAssembly !== "undefined";
let compiled: WebAssembly.Module | undefined;
let translated: ((buffer: ArrayBuffer) => SimdKernels) | undefined;
let shared: Slab | undefined;
/** The latest first. */
let spare: Region[] = [];
/** The slab of the last region that was given back and was too large for that list. */
const largeSpare = new WeakCell<Slab | undefined>();
/** Such a slab can hold this many times its first region, for the next grid's factors. Unused pages cost nothing. */
const HEADROOM = 3;
let leased: Region[] | undefined;

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Fused multiply-add needs relaxed SIMD, which Node 20 keeps behind a flag. */
function compile(): WebAssembly.Module {
  const fused = decoded(builds[0]);
  return new WebAssembly.Module(WebAssembly.validate(fused) ? fused : decoded(builds[1]));
}

/** A slab never grows: growing detaches its buffer, after which V8 checks every typed-array access in the process. */
function slabInWebAssembly(pages: number): Slab {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  compiled ??= compile();
  const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as SimdKernels;
  return { kernels, buffer: memory.buffer, used: 0 };
}

function slabInJavaScript(pages: number): Slab {
  translated ??= new Function("buffer", inJavaScript) as (buffer: ArrayBuffer) => SimdKernels;
  const buffer = new ArrayBuffer(pages * PAGE_BYTES);
  return { kernels: translated(buffer), buffer, used: 0 };
}

/** V8 reserves 10 GB of addresses for each memory of WebAssembly. After this, new slabs run the slower JavaScript. */
export function forgoWebAssembly(): void {
  hasWebAssembly = false;
}

function createSlab(bytes: number): Slab {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    if (hasWebAssembly) return slabInWebAssembly(pages);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    forgoWebAssembly();
  }
  return slabInJavaScript(pages);
}

function sharedSlab(): Slab {
  shared ??= createSlab(SHARED_SLAB_BYTES);
  return shared;
}

function freshRegion(bytes: number): Region {
  const isSmall = bytes <= SHARED_SLAB_BYTES / 2;
  if (isSmall && sharedSlab().used + bytes > SHARED_SLAB_BYTES) shared = undefined;
  const slab = isSmall ? sharedSlab() : createSlab(bytes);
  slab.used += bytes;
  return { slab, start: slab.used - bytes, bytes };
}

/** A leased region that has a slab to itself. Only the bytes that the slab has used before need to be cleared. */
function largeRegion(bytes: number): Region {
  let slab = largeSpare.get();
  largeSpare.set(undefined);
  if (!slab || slab.buffer.byteLength < bytes || slab.used > 4 * bytes)
    slab = createSlab(hasWebAssembly ? Math.max(bytes, Math.min(HEADROOM * bytes, MOST_BYTES)) : bytes);
  new Uint8Array(slab.buffer).fill(0, 0, Math.min(bytes, slab.used));
  slab.used = Math.max(bytes, slab.used);
  return { slab, start: 0, bytes };
}

function spareRegion(bytes: number): Region | undefined {
  const [tightest] = spare
    .filter((region) => region.bytes >= bytes && region.bytes <= 4 * bytes)
    .sort((a, b) => a.bytes - b.bytes);
  if (tightest) spare.splice(spare.indexOf(tightest), 1);
  return tightest;
}

/**
 * Allocates arrays of the given lengths, with scratch space for matrices of up to `size` rows and columns. Small
 * arenas share a slab, and the garbage collector frees a slab once its last arena is gone. One that `isKept`
 * is no part of any lease.
 */
export function allocateArena(lengths: readonly number[], size: number, isKept = false): Arena {
  const aligned = (bytes: number): number => 64 * Math.ceil(bytes / 64);
  const scratchBytes = aligned(sharedSlab().kernels.scratchBytes(size));
  const bytes = lengths.reduce((sum, length) => sum + aligned(8 * length), scratchBytes);
  const regions = isKept ? undefined : leased;
  const reused = regions && spareRegion(bytes);
  const region = reused ?? (regions && bytes > MOST_SPARE_BYTES ? largeRegion(bytes) : freshRegion(bytes));
  regions?.push(region);
  let next = region.start + scratchBytes;
  const arrays = lengths.map((length) => {
    const array = new Float64Array(region.slab.buffer, next, length);
    next += aligned(8 * length);
    return reused ? array.fill(0) : array;
  });
  return { kernels: region.slab.kernels, arrays, scratch: region.start };
}

/**
 * Runs `build`, and notes the arenas that it allocates. Once they are given back they serve later leases, and nothing
 * built on them may be used. That saves touching fresh pages, which in a virtual machine can cost as much as an LU.
 */
export function lease<Value>(build: () => Value): Lease<Value> {
  const [outer, regions] = [leased, [] as Region[]];
  leased = regions;
  try {
    return {
      value: build(),
      giveBack() {
        for (const { slab, bytes } of regions) if (bytes > MOST_SPARE_BYTES) largeSpare.set(slab);
        spare.unshift(...regions.splice(0).filter(({ bytes }) => bytes <= MOST_SPARE_BYTES));
        let kept = 0;
        spare = spare.filter(({ bytes }, k) => {
          kept += bytes;
          return k < MOST_SPARE_REGIONS && kept <= MOST_SPARE_BYTES;
        });
      },
    };
  } finally {
    leased = outer;
  }
}

/** An array of an arena, as twice as many whole numbers. */
export function wholeNumbers({ buffer, byteOffset, length }: Float64Array): Int32Array {
  return new Int32Array(buffer, byteOffset, 2 * length);
}
