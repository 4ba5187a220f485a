// Prints the licences of the Rust crates in the binary, and with --with-extension those of its npm packages.
// It fails on a package whose licence it cannot give.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import * as path from "node:path";

interface Package {
  name: string;
  version: string;
  license: string | null;
  folder: string;
  authors?: string[];
}

const ROOT = path.resolve(__dirname, "..");
const LICENCE_FILE = /^(licen[cs]e|copying|copyright|notice|unlicense|third.?party)/i;

function lines(program: string, args: string): string[] {
  return execFileSync(program, args.split(" "), { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 })
    .trim()
    .split("\n");
}

/** Those that are linked in for this machine. Macros and build scripts are not. */
function crates(): Package[] {
  const linked = lines("cargo", "tree --locked --package lrr --edges normal,no-proc-macro --prefix none");
  const wanted = new Set(linked.map((line) => line.split(" ", 2).join(" ")));
  const metadata = lines("cargo", "metadata --locked --format-version 1 --filter-platform host-tuple").join("");
  const { packages } = JSON.parse(metadata) as {
    packages: (Package & { source: string | null; manifest_path: string })[];
  };
  return packages
    .filter(({ name, version, source }) => source !== null && wanted.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: path.dirname(crate.manifest_path) }));
}

function npmPackages(): Package[] {
  // The first two are the workspace and the extension.
  return lines("npm", "ls --workspace vscode-extension --omit=dev --all --parseable")
    .slice(2)
    .map((folder) => ({ ...(JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")) as Package), folder }));
}

function ownTexts({ folder }: Package): string[] {
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  const paths = files.sort().map((file) => path.join(folder, file));
  return paths.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, "utf8").trim());
}

/** A package without a file gets the standard text, or that of another package with the same licence. */
function texts(bundled: Package, all: Package[]): string[] {
  const { name, license, authors = [] } = bundled;
  const shipped = ownTexts(bundled);
  if (shipped.length > 0) return shipped;
  const offered = license?.split(/ OR |\//) ?? [];
  const holders = authors.length > 0 ? authors.join(", ") : `the authors of ${name}`;
  const own = (file: string) => readFileSync(path.join(ROOT, file), "utf8").trim();
  if (offered.includes("Apache-2.0")) return [own("LICENSE-APACHE")];
  if (offered.includes("MIT")) return [own("LICENSE-MIT").replace(/^Copyright.*/m, () => `Copyright (c) ${holders}`)];
  const kin = all.filter((other) => other.license === license);
  const borrowed = kin.map(ownTexts).find((found) => found.length > 0);
  if (borrowed) return borrowed;
  throw new Error(`${name} has no licence file, and its licence is ${license ?? "not stated"}`);
}

const packagesByText = new Map<string, string[]>();
const withExtension = process.argv.includes("--with-extension");
const all = [...crates(), ...(withExtension ? npmPackages() : [])];
for (const bundled of all) {
  const title = `${bundled.name} ${bundled.version} (${bundled.license ?? "see below"})`;
  for (const text of texts(bundled, all)) packagesByText.set(text, [...(packagesByText.get(text) ?? []), title]);
}
console.log("The program lrr holds Rust's standard library (MIT OR Apache-2.0) and the crates below.");
if (withExtension) console.log("The extension holds the npm packages below.");
console.log("Each text follows the packages that it is of.");
for (const [text, titles] of packagesByText) console.log(`\n${titles.map((it) => `==== ${it}\n`).join("")}\n${text}`);
