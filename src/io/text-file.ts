import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../model/input-error.js";

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? "utf-16be" : "utf-8";
}

/** Windows-1252 is Latin-1 but for these, from 0x80 on. Some versions of Node decode it as if it were the same. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A letter of several bytes in UTF-8, or any other byte that is not ASCII. */
const BEYOND_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A file whose letters are mostly UTF-8 keeps those, since it only has a few others pasted in. */
function fromWindows1252(bytes: Buffer): string {
  const text = bytes.toString("latin1");
  let lead = 0;
  for (const [letter] of text.matchAll(BEYOND_ASCII)) lead += letter.length > 1 ? 1 : -1;
  return text.replace(lead >= 0 ? BEYOND_ASCII : /[\x80-\x9f]/g, (letter) =>
    letter.length > 1
      ? Buffer.from(letter, "latin1").toString()
      : (WINDOWS_1252[letter.charCodeAt(0) - 0x80] ?? letter),
  );
}

/** Text in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows-1252. Lines end in \n. */
function decode(bytes: Buffer): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = fromWindows1252(bytes).replace(/^\ufeff/, "");
  }
  return text.replace(/\r\n?/g, "\n");
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  ENOTDIR: "part of the path is a file",
  EEXIST: "a file has that name",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the largest size allowed",
  EROFS: "the file system is read-only",
  EPERM: "permission denied",
};

/** Why the system refused a file, in words. */
export function reasonFor(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

const CHUNK_BYTES = 65536;

/** How many bytes a file may have, which may depend on how it starts. */
export type Limit = number | ((start: string) => number);

/** A pipe does not tell its size, so the limit is kept while reading. Returns the limit if it is passed. */
function bytesOf(path: string, limit: Limit): Buffer | number {
  const file = openSync(path, "r");
  try {
    const [chunks, { size }]: [Buffer[], { size: number }] = [[], fstatSync(file)];
    let [total, most] = [0, 0];
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(file, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      most ||= typeof limit === "number" ? limit : limit(decode(chunk.subarray(0, length)).replaceAll("\0", ""));
      total += length;
      if (Math.max(size, total) > most) return most;
    }
  } finally {
    closeSync(file);
  }
}

/** Reads a user's text file, as any common editor may have saved it. */
export function readTextFile(path: string, limit: Limit): string {
  let bytes: Buffer | number;
  try {
    bytes = bytesOf(path, limit);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonFor(error)}. Check the path.`);
  }
  if (typeof bytes === "number")
    throw new InputError(`${path} is larger than the limit of ${bytes / 1e6} MB. Check that it is the right file.`);
  const text = decode(bytes);
  if (text.includes("\0")) throw new InputError(`${path} is not a text file. Save it as plain text.`);
  return text;
}
