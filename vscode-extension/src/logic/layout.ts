import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { Picture, PictureNode } from "./protocol";

export interface Layout {
  left: number;
  width: number;
  height: number;
  boxes: Box[];
  arrows: Arrow[];
}

export interface Box extends Point {
  node: PictureNode;
  width: number;
  isShared: boolean;
}

export interface Arrow {
  points: Point[];
  from: Box;
  to: Box;
  /** Which argument it is, where left and right do not tell. */
  number: number | undefined;
}

export const BOX_HEIGHT = 30;
const PADDING = 18;
const TWINS_APART = 36;

/** Places a term from the top down, with the arguments of a tree in their order. */
export function arrange({ nodes }: Picture, textWidth: (text: string) => number): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ nodesep: 18, edgesep: 14, ranksep: 32, marginx: 26, marginy: 16 });
  const parents = nodes.map(() => 0);
  nodes.forEach(({ label }, index) => {
    graph.setNode(String(index), { width: Math.max(BOX_HEIGHT, textWidth(label) + PADDING), height: BOX_HEIGHT });
  });
  nodes.forEach((from, index) => {
    from.arguments.forEach(({ node }, place) => {
      parents[node] = (parents[node] ?? 0) + 1;
      graph.setEdge(String(index), String(node), {}, String(place));
    });
  });
  // Fewer crossings would cost the order of the arguments.
  layout(graph, { disableOptimalOrderHeuristic: true });

  const boxes = nodes.map((node, index): Box => {
    const { x = 0, y = 0, width } = graph.node(String(index));
    return { node, x, y, width, isShared: (parents[index] ?? 0) > 1 };
  });
  const arrows = boxes.flatMap((from, index) => {
    const own = from.node.arguments.flatMap(({ node, number }, place) => {
      const to = boxes[node];
      const bends = graph.edge(String(index), String(node), String(place)).points?.slice(1, -1) ?? [];
      const twins = from.node.arguments.flatMap((other, at) => (other.node === node ? [at] : []));
      return to
        ? [{ from, to, number, points: route(from, to, bends, twins.indexOf(place) - (twins.length - 1) / 2) }]
        : [];
    });
    const slopes = own.map(({ points: [, next = from] }) => (next.x - from.x) / (next.y - from.y));
    const isPlain = own.every(
      ({ number }, at) => number === at + 1 && (slopes[at - 1] ?? -Infinity) < (slopes[at] ?? 0),
    );
    return own.map((arrow): Arrow => (isPlain ? { ...arrow, number: undefined } : arrow));
  });
  // dagre measures only the nodes, and an edge may pass outside them.
  const { width = 0, height = 0 } = graph.graph();
  const places = arrows.flatMap(({ points }) => points.map(({ x }) => x));
  const left = Math.min(0, ...places.map((x) => x - PADDING));
  const right = Math.max(width, ...places.map((x) => x + PADDING));
  return { left, width: right - left, height, boxes, arrows };
}

/** An edge to the next level is straight, unless it has twins: `side` is its distance from the middle one. */
function route(from: Box, to: Box, bends: Point[], side: number): Point[] {
  const bow = { x: (from.x + to.x) / 2 + side * TWINS_APART, y: (from.y + to.y) / 2 };
  const through = bends.length > 1 ? bends : side === 0 ? [] : [bow];
  return [border(from, through[0] ?? to, 1), ...through, border(to, through.at(-1) ?? from, -1)];
}

/** Where a line to `other` leaves the bottom of a box (`side` 1) or its top (-1), clear of the round corners. */
function border(box: Box, other: Point, side: 1 | -1): Point {
  const reach = Math.max(box.width / 2 - BOX_HEIGHT / 3, 0);
  const lean = ((other.x - box.x) * (BOX_HEIGHT / 2)) / Math.abs(other.y - box.y);
  return { x: box.x + Math.max(-reach, Math.min(reach, lean)), y: box.y + (side * BOX_HEIGHT) / 2 };
}
