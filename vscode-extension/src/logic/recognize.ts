// `.m` is also Objective-C and MATLAB, and `.t` is also Perl. Only the text can tell.

import { open, readdir } from "node:fs/promises";
import * as path from "node:path";

/** How much of a file's start is looked at. */
export const HEAD_LENGTH = 16_384;

/** A folder of thousands of Objective-C files must not be read through for each Perl test in it. */
const MAX_NEIGHBOURS = 32;

/** U+FFFD stands for a letter of Windows-1252 that was read as UTF-8. */
const NAME = String.raw`(?:[\p{L}_\ufffd][\p{L}\p{M}\p{N}_'\ufffd]*|\x60[^\x60]+\x60)`;
const COMMENTS = /^(?:[\s\u200b]+|#[^\r\n]*|rem\s[^;]*;)*/;
const HEADER = new RegExp(String.raw`^module\s+${NAME}(?=$|[\s#])(?![ \t]*[;=(])`, "u");
const HEADER_LINE = new RegExp(String.raw`^[ \t]*module[ \t]+${NAME}`, "imu");
const SECTION_LINE = /^[ \t]*(?:var|func|rule|eval)\s/im;
const IMPORT = new RegExp(String.raw`^import\s+${NAME}\s*;`, "u");
const PERL = /^(?:#!|[ \t]*(?:(?:use|package|require)\s+[\w'"]|my\s+[$@%(]|BEGIN\s*\{))/m;

/** Whether the file, whose text starts with `head`, is an LRR module file or term file. */
export async function isLrr(file: string, head: string): Promise<boolean> {
  switch (path.extname(file)) {
    case ".lrr":
      return true;
    case ".m":
      // A module that opens with a mistake is taken too, or nothing would point the mistake out.
      return HEADER.test(afterComments(head)) || (HEADER_LINE.test(head) && SECTION_LINE.test(head));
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
    const bytes = buffer.subarray(0, bytesRead);
    return await isLrr(file, new TextDecoder(encodingOf(bytes)).decode(bytes));
  } catch {
    return false;
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero byte of the first character, which in LRR is ASCII. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return "utf-16le";
  return first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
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
