import { readFileSync, statSync } from "node:fs";
import { InputError } from "../model/input-error.js";

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? "utf-16be" : "utf-8";
}

/** Text in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows-1252. Lines end in \n. */
function decode(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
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

/** Reads a user's text file, as any common editor may have saved it. */
export function readTextFile(path: string, mostBytes: number): string {
  let bytes: Uint8Array | undefined;
  try {
    const status = statSync(path);
    if (status.size <= mostBytes && !status.isCharacterDevice()) bytes = readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonFor(error)}. Check the path.`);
  }
  if (!bytes)
    throw new InputError(`${path} is larger than the limit of ${mostBytes / 1e6} MB. Check that it is the right file.`);
  const text = decode(bytes);
  if (text.includes("\0")) throw new InputError(`${path} is not a text file. Save it as plain text.`);
  return text;
}
