/**
 * Holds one value until the garbage collector wants its memory. The target of a `WeakRef` lives until the running job
 * ends, so a new one for each value would keep them all through a long solve.
 */
export class WeakCell<Value> {
  private cell: WeakRef<{ value: Value }> | undefined;

  get(): Value | undefined {
    return this.cell?.deref()?.value;
  }

  set(value: Value): void {
    const cell = this.cell?.deref();
    if (cell) cell.value = value;
    else this.cell = new WeakRef({ value });
  }
}
