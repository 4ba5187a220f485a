// `.m` is also Objective-C and MATLAB, and `.t` is also Perl. Only the text can tell.

import { open, readdir } from "node:fs/promises";
import * as path from "node:path";

/** How much of a file's start is looked at. */
export const HEAD_LENGTH = 16_384;

/** A folder of thousands of Objective-C files must not be read through for each Perl test in it. */
const MAX_NEIGHBOURS = 32;

const NAME = String.raw`(?:[\p{L}_][\p{L}\p{N}_']*|\x60[^\x60]+\x60)`;
const COMMENTS = /^(?:\s+|#[^\r\n]*|rem\s[^;]*;)*/;
const HEADER = new RegExp(String.raw`^module\s+${NAME}(?=$|[\s#])(?![ \t]*[;=(])`, "u");
const IMPORT = new RegExp(String.raw`^import\s+${NAME}\s*;`, "u");
const PERL = /^(?:#!|\s*(?:use|package|require)\s+[\w'"]|\s*my\s+[$@%(]|\s*BEGIN\s*\{)/m;

/** Whether the file, whose text starts with `head`, is an LRR module file or term file. */
export async function isLrr(file: string, head: string): Promise<boolean> {
  switch (path.extname(file)) {
    case ".lrr":
      return true;
    case ".m":
      return HEADER.test(afterComments(head));
    case ".t":
      return !PERL.test(head) && (IMPORT.test(afterComments(head)) || (await hasModuleBeside(file)));
    default:
      return false;
  }
}

/** `isLrr` for a file as it is on the disk. One that cannot be read is not. */
export async function isLrrOnDisk(file: string): Promise<boolean> {
  try {
    const handle = await open(file);
    const { buffer, bytesRead } = await handle
      .read({ buffer: Buffer.alloc(HEAD_LENGTH) })
      .finally(() => handle.close());
    const encoding = buffer[0] === 0xff ? "utf-16le" : buffer[0] === 0xfe ? "utf-16be" : "utf-8";
    return await isLrr(file, new TextDecoder(encoding).decode(buffer.subarray(0, bytesRead)));
  } catch {
    return false;
  }
}

function afterComments(text: string): string {
  return text.replace(COMMENTS, "");
}

async function hasModuleBeside(termFile: string): Promise<boolean> {
  const { dir, name: stem } = path.parse(termFile);
  const names = await readdir(dir).catch(() => []);
  const neighbours = names.filter((name) => /\.(m|lrr)$/.test(name)).slice(0, MAX_NEIGHBOURS);
  for (const name of new Set([`${stem}.m`, `${stem}.lrr`, ...neighbours])) {
    if (await isLrrOnDisk(path.join(dir, name))) return true;
  }
  return false;
}
