import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";
import { isLrr, isLrrOnDisk } from "../src/logic/recognize";
import { folderOf } from "./folder";

const MODULE = "module fib\nend module fib\n";
const OBJECTIVE_C = '#import "Greeter.h"\n\n@implementation Greeter\n@end\n';

test("a .m file that opens with a module header is LRR", async () => {
  for (const text of [
    MODULE,
    "module m",
    "\ufeff  module größe\r\n",
    "\u200bmodule größe\n".normalize("NFD"),
    "# a comment\r# lrr: allow(unused)\r\rmodule m\r",
    "rem over\ntwo lines ;\nmodule `a b` var x ;",
  ]) {
    assert.ok(await isLrr("a.m", text), text);
  }
});

test("so is one that opens with a mistake, if a section follows", async () => {
  for (const header of ["module m ;", "MODULE m", "// lists\nmodule m", "import lists ;\nmodule m"]) {
    assert.ok(await isLrr("a.m", `${header}\nvar x ;\n`), header);
  }
});

test("Objective-C, MATLAB and Mercury are not", async () => {
  for (const text of [
    "",
    OBJECTIVE_C,
    "// module fib\n@import Foundation;\n",
    "# module fib\n",
    "module = load('fib');\n",
    "modules fib\n",
    "module fib;\n",
    "function y = f(x)\nmodule fib\n",
    ":- module fib.\n:- func fib(int) = int.\n",
    "module = 3;\nvar = 4;\neval ('x');\n",
  ]) {
    assert.ok(!(await isLrr("a.m", text)), text);
  }
});

test("a .t file is LRR when it names a module, or has one beside it", async (context) => {
  const folder = folderOf(context, {
    "stem/fib.m": MODULE,
    "stem/fib.t": "fib(20)",
    "only/arith.lrr": MODULE,
    "only/terms.t": "fib(20)",
    "named/terms.t": "import fib ;\nfib(20)",
  });
  for (const file of ["stem/fib.t", "only/terms.t", "named/terms.t"]) {
    assert.ok(await isLrrOnDisk(path.join(folder, file)), file);
  }
});

test("a Perl test is not, even beside a module", async (context) => {
  const folder = folderOf(context, {
    "fib.m": MODULE,
    "fib.t": "# Tests.\nuse Test::More;\nok(1);\n",
    "script.t": "#!/usr/bin/perl\nprint 1;\n",
    "apple/greeter.m": OBJECTIVE_C,
    "apple/greeter.t": "ok(1);\n",
  });
  for (const file of ["fib.t", "script.t", "apple/greeter.t", "missing.t"]) {
    assert.ok(!(await isLrrOnDisk(path.join(folder, file))), file);
  }
});

test("a module is recognized in every encoding that the server reads", async (context) => {
  const marked = Buffer.from(`\ufeff${MODULE}`, "utf16le");
  const files = {
    "little.m": marked,
    "big.m": Buffer.from(marked).swap16(),
    "little-unmarked.m": marked.subarray(2),
    "big-unmarked.m": Buffer.from(marked).swap16().subarray(2),
    "windows.m": Buffer.from("module größe\n", "latin1"),
  };
  const folder = folderOf(context, files);
  for (const file of Object.keys(files)) assert.ok(await isLrrOnDisk(path.join(folder, file)), file);
});
