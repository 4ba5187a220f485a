import assert from "node:assert/strict";
import { test } from "node:test";
import { logLine, present } from "../src/logic/present";
import type { Evaluation } from "../src/logic/protocol";

const FIB: Evaluation = { outcome: "normal", term: "fib(10)", result: "55", steps: 1770, milliseconds: 2.4 };

test("a short result is a notification", () => {
  assert.deepEqual(present(FIB), { kind: "information", text: "fib(10) ⇒ 55 (1,770 steps, 2 ms)" });
  assert.equal(present({ ...FIB, steps: 1, milliseconds: 0.2 }).text, "fib(10) ⇒ 55 (1 step, <1 ms)");
  assert.equal(present({ ...FIB, milliseconds: 2500 }).text, "fib(10) ⇒ 55 (1,770 steps, 2.5 s)");
});

test("a test says whether it passed", () => {
  assert.match(present({ ...FIB, expected: "55", passed: true }).text, /55, as expected/);
  assert.deepEqual(present({ ...FIB, expected: "56", passed: false }), {
    kind: "warning",
    text: "fib(10) ⇒ 55, but 56 was expected",
  });
});

test("a long result is a document, whole, and all else in it is a comment", () => {
  const result = "9".repeat(500);
  assert.deepEqual(present({ ...FIB, term: "fib(\n  10)", result }), {
    kind: "document",
    title: "fib( 10)",
    text: `# fib( 10)\n# 1,770 steps, 2 ms\n${result}\n`,
  });
});

test("a long failed test shows both sides", () => {
  const expected = "8".repeat(500);
  assert.ok(
    present({ ...FIB, expected, passed: false }).text.endsWith(
      `55\n\n# It differs from the expected result:\n${expected}\n`,
    ),
  );
});

test("a cut result says so", () => {
  assert.match(present({ ...FIB, truncated: true }).text, /only its start/);
});

test("a term without a normal form gives the reason", () => {
  assert.deepEqual(present({ ...FIB, outcome: "limit", result: null, message: "out of memory" }), {
    kind: "warning",
    text: "fib(10): out of memory",
  });
});

test("a test run's output has no control characters", () => {
  assert.equal(logLine({ ...FIB, result: "`\x1b[2J`", passed: false }), "✗ fib(10) ⇒ ` [2J` (1,770 steps, 2 ms)");
});
