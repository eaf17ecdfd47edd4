// The part of the API that needs Node: `shockfit/files`.
export { readCase } from "./io/case-file.js";
