import assert from "node:assert/strict";
import { test } from "node:test";
import { shorten, withoutIcons, withoutLinks } from "../src/logic/text";

test("a link is broken by an invisible character", () => {
  assert.equal(withoutLinks('"[a](command:b) [c](file:d)"'), '"[a]\u200b(command:b) [c]\u200b(file:d)"');
});

test("only what would be an icon is escaped", () => {
  assert.equal(withoutIcons("f($(x),$(x,y))"), "f(\\$(x),$(x,y))");
});

test("shortening keeps one line and whole characters", () => {
  assert.equal(shorten(" f(a,\r\n   b) ", 7), "f(a, b)");
  assert.equal(shorten("𝑥𝑥𝑥𝑥", 4), "𝑥𝑥𝑥𝑥");
  assert.equal(shorten("𝑥𝑥𝑥𝑥𝑥", 4), "𝑥𝑥𝑥…");
});
