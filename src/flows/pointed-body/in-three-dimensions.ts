export function inThreeDimensions(...a: unknown[]): never {
  throw a;
}
