import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";
import { errorText, shorten } from "./text";

export interface Search {
  /** The value of `lrr.server.path`. */
  setting: string;
  /** Where a relative setting starts: absent when there is no workspace folder, or it is not trusted. */
  workspace: string | undefined;
  home: string;
  bundle: string;
  /** The value of `PATH`. */
  searchPath: string;
}

export interface Program {
  path: string;
  /** What `--version` prints. */
  version: string;
}

/** Finds the server by setting, then bundled, then on the PATH. Throws a message for the user. */
export async function locateServer(search: Search): Promise<Program> {
  const setting = search.setting.trim();
  const candidates = setting
    ? configured(setting, search)
    : [path.join(search.bundle, "lrr"), ...onPath("lrr", search)];
  const files = candidates.flatMap((file) => (process.platform === "win32" ? [`${file}.exe`, file] : [file]));

  let firstFailure: string | undefined;
  for (const file of files.filter((candidate) => existsSync(candidate))) {
    try {
      return { path: file, version: await version(file) };
    } catch (error) {
      firstFailure ??= `${file} does not run as the LRR server: ${shorten(errorText(error), 200)}`;
    }
  }
  throw new Error(
    firstFailure ??
      (setting
        ? `lrr.server.path is "${setting}", but there is no such program.`
        : "The LRR server was not found in this extension or on the PATH. Install lrr, or set lrr.server.path."),
  );
}

function configured(setting: string, search: Search): string[] {
  if (!/[/\\]/.test(setting)) return onPath(setting, search);
  const file = setting.replace(/^~(?=[/\\])/, () => search.home).replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(file)) return [file];
  return search.workspace === undefined ? [] : [path.resolve(search.workspace, file)];
}

/** Relative entries are skipped: they could name a program of an untrusted workspace. */
function onPath(name: string, { searchPath }: Search): string[] {
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return folders.map((folder) => path.join(folder, name));
}

async function version(file: string): Promise<string> {
  const { stdout } = await promisify(execFile)(file, ["--version"], { timeout: 30_000 });
  if (!stdout.startsWith("lrr ")) throw new Error("it is another program");
  return stdout.trim();
}
