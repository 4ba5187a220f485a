import assert from "node:assert/strict";
import { test } from "node:test";
import { arrange } from "../src/logic/layout";

/** Each node is the list of its arguments. */
function arranged(graph: number[][]) {
  const nodes = graph.map((targets) => ({
    ...{ label: "f", kind: "function" as const, text: "", marked: false, variables: [] },
    arguments: targets.map((node, index) => ({ node, number: index + 1 })),
  }));
  return arrange({ nodes, focus: 0 }, (text) => 9 * text.length);
}

test("the arguments of a tree stand below their function, from left to right", () => {
  const tree = [[3, 1, 2], [12, 11, 10, 9], [4], [8, 5], [], [7, 6], [], [], [], [], [], [], []];
  const { boxes, arrows } = arranged(tree);
  for (const targets of tree) {
    const places = targets.map((target) => boxes[target]?.x ?? NaN);
    assert.deepEqual(
      places,
      places.toSorted((a, b) => a - b),
    );
  }
  assert.ok(arrows.every(({ from, to, number }) => from.y < to.y && number === undefined));
});

test("a shared node stands once, and its two edges are told apart", () => {
  const { boxes, arrows } = arranged([[1, 1], []]);
  assert.deepEqual(
    boxes.map(({ isShared }) => isShared),
    [false, true],
  );
  const [left, right] = arrows;

  assert.ok((left?.points[1]?.x ?? NaN) < (right?.points[1]?.x ?? NaN));
});

test("edges are numbered where sharing has put them out of order", () => {
  const { arrows } = arranged([[1, 2], [3, 4], [4, 3], [], []]);
  assert.deepEqual(
    arrows.map(({ number }) => number),
    [undefined, undefined, undefined, undefined, 1, 2],
  );
});

test("edges that pass outside all nodes are inside the drawing", () => {
  const { arrows, left, width } = arranged([[1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 6], []]);
  assert.ok(arrows.every(({ points }) => points.every(({ x }) => left < x && x < left + width)));
});
