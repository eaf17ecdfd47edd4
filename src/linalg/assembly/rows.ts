// Operations on runs of adjacent numbers of type T.

/** y −= factor · x. */
export function subtractRow<T>(y: usize, factor: T, x: usize, length: usize): void {
  const bytes = length * sizeof<T>();
  let j: usize = 0;
  if (ASC_FEATURE_SIMD) {
    const all = v128.splat<T>(factor);
    for (; j < (bytes & ~15); j += 16)
      v128.store(y + j, v128.sub<T>(v128.load(y + j), v128.mul<T>(all, v128.load(x + j))));
  }
  for (; j < bytes; j += sizeof<T>()) store<T>(y + j, load<T>(y + j) - factor * load<T>(x + j));
}

function sumOfLanes<T>(lanes: v128): T {
  if (sizeof<T>() === 4) lanes = v128.add<T>(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return v128.extract_lane<T>(lanes, 0) + v128.extract_lane<T>(lanes, 1);
}

export function dot<T>(x: usize, y: usize, length: usize): T {
  const bytes = length * sizeof<T>();
  let sum: T = 0;
  let j: usize = 0;
  if (ASC_FEATURE_SIMD) {
    let low = v128.splat<T>(0);
    let high = low;
    for (; j < (bytes & ~31); j += 32) {
      low = v128.add<T>(low, v128.mul<T>(v128.load(x + j), v128.load(y + j)));
      high = v128.add<T>(high, v128.mul<T>(v128.load(x + j, 16), v128.load(y + j, 16)));
    }
    sum = sumOfLanes<T>(v128.add<T>(low, high));
  }
  for (; j < bytes; j += sizeof<T>()) sum += load<T>(x + j) * load<T>(y + j);
  return sum;
}

export function swap<T>(x: usize, y: usize): void {
  const kept = load<T>(x);
  store<T>(x, load<T>(y));
  store<T>(y, kept);
}

export function swapRows<T>(x: usize, y: usize, length: usize): void {
  const bytes = length * sizeof<T>();
  let j: usize = 0;
  if (ASC_FEATURE_SIMD) for (; j < (bytes & ~15); j += 16) swap<v128>(x + j, y + j);
  for (; j < bytes; j += sizeof<T>()) swap<T>(x + j, y + j);
}

/** Scales a row to unit sum of magnitudes, and returns the factor. */
export function normalise<T>(x: usize, length: usize): T {
  const end = x + length * sizeof<T>();
  const tail = ASC_FEATURE_SIMD ? x + ((length * sizeof<T>()) & ~15) : x;
  let sum: T = 0;
  if (ASC_FEATURE_SIMD) {
    let sums = v128.splat<T>(0);
    for (let at = x; at < tail; at += 16) sums = v128.add<T>(sums, v128.abs<T>(v128.load(at)));
    sum = sumOfLanes<T>(sums);
  }
  for (let at = tail; at < end; at += sizeof<T>()) sum += abs(load<T>(at));
  const factor = <T>1 / sum;
  if (ASC_FEATURE_SIMD) {
    const all = v128.splat<T>(factor);
    for (let at = x; at < tail; at += 16) v128.store(at, v128.mul<T>(all, v128.load(at)));
  }
  for (let at = tail; at < end; at += sizeof<T>()) store<T>(at, factor * load<T>(at));
  return factor;
}
