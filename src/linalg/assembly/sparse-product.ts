// Weighted sums of sparse rows (Gustavson, 1978). Each row has a header of three whole numbers: its length, and the
// indices of its first column and of its first entry.
import { listed } from "./numbers";
import { subtractRow } from "./rows";

let headers: usize = 0;
let columns: usize = 0;
let entries: usize = 0;
/** For each column, one more than the index at which it was last listed. */
let places: usize = 0;
let sources: usize = 0;
let weights: usize = 0;
/** The sums in progress, column by column. It is left zero. */
let sums: usize = 0;

export function selectRows(h: usize, c: usize, e: usize, p: usize, from: usize, w: usize, s: usize): void {
  headers = h;
  columns = c;
  entries = e;
  places = p;
  sources = from;
  weights = w;
  sums = s;
}

/** Lists from `first` on the columns of all the sources, and returns how many they are. */
function accumulate(count: usize, results: usize, first: usize): usize {
  const list = columns;
  const placed = places;
  const totals = sums;
  let end = first;
  for (let k: usize = 0, weight = weights; k < count; k++, weight += results * 8) {
    const header = headers + 12 * listed(sources, k);
    let at = list + 4 * listed(header, 1);
    for (
      let entry = entries + 8 * listed(header, 2), last = at + 4 * listed(header, 0);
      at < last;
      at += 4, entry += 8
    ) {
      const column = load<u32>(at);
      let place = listed(placed, column);
      if (place <= first) {
        store<u32>(list + 4 * end, column);
        place = ++end;
        store<u32>(placed + 4 * column, place);
      }
      inline.always(subtractRow<f64>(totals + 8 * results * (place - 1 - first), -load<f64>(entry), weight, results));
    }
  }
  return end - first;
}

/**
 * Makes `results` rows, `stride` apart from `row` on, of the `count` rows that `sources` lists. The weights come source
 * by source. The new rows share their columns, whose number is returned.
 */
export function combineRows(
  count: usize,
  results: usize,
  row: usize,
  stride: usize,
  column: usize,
  entry: usize,
): usize {
  // A constant count lets the compiler unroll the commonest cases.
  const width =
    results === 1 ? inline.always(accumulate(count, 1, column)) : inline.always(accumulate(count, results, column));
  for (let r: usize = 0, to = entries + 8 * entry; r < results; r++) {
    const header = headers + 12 * (row + r * stride);
    store<u32>(header, width);
    store<u32>(header, column, 4);
    store<u32>(header, entry + r * width, 8);
    for (let from = sums + 8 * r, last = to + 8 * width; to < last; to += 8, from += 8 * results) {
      store<f64>(to, load<f64>(from));
      store<f64>(from, 0);
    }
  }
  return width;
}
