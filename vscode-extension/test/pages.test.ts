import assert from "node:assert/strict";
import { test } from "node:test";
import { Pages } from "../src/logic/pages";
import type { PageRequest, Step } from "../src/logic/protocol";

function fetching() {
  const sent: PageRequest[] = [];
  const pages = new Pages(7, 32, (request) => sent.push(request));
  /** Answers the last request with so many steps. */
  const answer = (length: number) => {
    const request = sent.at(-1);
    assert.ok(request);
    return pages.receive(
      request,
      Array.from({ length }, (_, index) => ({ step: request.first + index }) as Step),
    );
  };
  return { pages, answer, firsts: () => sent.map(({ first }) => first) };
}

test("a page serves the steps around the one that was asked for", () => {
  const { pages, answer, firsts } = fetching();
  assert.equal(pages.get(50), undefined);
  answer(40);
  assert.deepEqual([pages.get(41)?.step, pages.get(80)?.step, firsts()], [41, 80, [41]]);
});

test("dragging asks only for where it started and where it is", () => {
  const { pages, answer, firsts } = fetching();
  for (const step of [1, 100, 200, 300]) pages.get(step);
  answer(40);
  pages.get(300);
  assert.deepEqual(firsts(), [1, 281]);
});

test("a page that ends before the step is followed by one that starts with it", () => {
  const { pages, answer, firsts } = fetching();
  pages.get(30);
  answer(2);
  pages.get(30);
  answer(1);
  assert.deepEqual([pages.get(30)?.step, firsts()], [30, [1, 30]]);
});

test("steps of another size or another trace are dropped", () => {
  const { pages, answer } = fetching();
  pages.get(1);
  pages.resize(64);
  answer(40);
  assert.equal(pages.get(1), undefined);
  assert.equal(pages.receive({ trace: 6, first: 1, count: 1, nodes: 64 }, [{ step: 1 } as Step]), false);
  assert.equal(pages.get(1), undefined);
});
