import { arrange, type Arrow, type Box, BOX_HEIGHT, type Layout } from "../src/logic/layout";
import type { Picture } from "../src/logic/protocol";
import { classes, html, svg } from "./dom";

/** As in steps.css. */
const FONT_SIZE = 15;
const VARIABLE_FONT_SIZE = 12;
/** Below the least scale a drawing scrolls, so that it stays readable. */
const SCALES = { least: 0.65, most: 1.7 };

/** A drawn term under its caption. */
export class Figure {
  readonly element: HTMLElement;
  private readonly layout: Layout;
  private readonly drawing: SVGSVGElement;
  private readonly frame: HTMLElement;

  constructor(
    private readonly picture: Picture,
    role: "redex" | "replacement" | "term",
    text: string,
  ) {
    this.layout = arrange(picture, (label) => textWidth(label, FONT_SIZE));
    const { left, width, height, boxes, arrows } = this.layout;
    const viewBox = [left, 0, width, height].join(" ");
    const label = `The graph around the ${role} ${text}`;
    this.drawing = svg("svg", { viewBox, role: "img", "aria-label": label }, ...arrows.map(edge), ...boxes.map(node));
    this.frame = html("div", { class: "frame" }, this.drawing);
    const caption = html("figcaption", { title: text }, html("span", {}, role), html("code", {}, text));
    const legend = boxes.some(({ isShared }) => isShared) && html("small", { class: "legend" }, "shared");
    this.element = html("figure", { class: role }, caption, this.frame, legend);
  }

  /** Gives figures one scale, the largest at which they all fit, and scrolls each to its focus. Wide ones are stacked. */
  static fit(stage: HTMLElement, figures: Figure[]): void {
    const fitting = (isStacked: boolean) => {
      stage.classList.toggle("stacked", isStacked);
      const scales = figures.flatMap(({ frame, layout }) => [
        (frame.offsetWidth - 2) / layout.width,
        (frame.offsetHeight - 2) / layout.height,
      ]);
      return Math.min(SCALES.most, ...scales);
    };
    const beside = fitting(false);
    const scale = Math.max(SCALES.least, fitting(beside < SCALES.least && fitting(true) > beside));
    for (const { frame, layout, drawing, picture } of figures) {
      drawing.setAttribute("width", String(layout.width * scale));
      drawing.setAttribute("height", String(layout.height * scale));
      const { x = 0, y = 0 } = layout.boxes[picture.focus] ?? {};
      frame.scrollTo((x - layout.left) * scale - frame.clientWidth / 2, y * scale - frame.clientHeight / 3);
    }
  }
}

function node({ node: { kind, label, text, marked, variables }, x, y, width, isShared }: Box): SVGGElement {
  const outline = (name: string, grown: number) =>
    svg("rect", {
      class: name,
      x: -width / 2 - grown,
      y: -BOX_HEIGHT / 2 - grown,
      width: width + 2 * grown,
      height: BOX_HEIGHT + 2 * grown,
      rx: (kind === "folded" ? 3 : BOX_HEIGHT / 2) + grown,
    });
  return svg(
    "g",
    { class: classes({ node: true, [kind]: true, marked, shared: isShared }), transform: translation(x, y) },
    svg("title", {}, isShared ? `${text} (shared)` : text),
    isShared && outline("ring", 3.5),
    outline("box", 0),
    svg("text", {}, label),
    variables.length > 0 && tag(variables.join(", "), width / 2),
  );
}

/** The rule's variables, on the corner of the node that they stand for. */
function tag(names: string, right: number): SVGGElement {
  const width = textWidth(names, VARIABLE_FONT_SIZE) + 9;
  return svg(
    "g",
    { class: "tag", transform: translation(right + Math.min(width / 2 - 6, 4), -BOX_HEIGHT / 2 + 1) },
    svg("rect", { x: -width / 2, y: -8, width, height: 16, rx: 8 }),
    svg("text", {}, names),
  );
}

function edge({ points, from, to, number }: Arrow): SVGGElement {
  // Each bend is the control point of a curve between the middles of its two segments.
  const path = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0) return ["M", x, y].join(" ");
    if (!next) return ["L", x, y].join(" ");
    const end = index + 2 === points.length ? [next.x, next.y] : [(x + next.x) / 2, (y + next.y) / 2];
    return ["Q", x, y, ...end].join(" ");
  });
  const [start = from, second = to] = points;
  const along = Math.min(1, 13 / Math.hypot(second.x - start.x, second.y - start.y));
  const place = { x: start.x + (second.x - start.x) * along, y: start.y + (second.y - start.y) * along };
  const isGap = from.node.kind === "gap" || to.node.kind === "gap";
  return svg(
    "g",
    { class: classes({ edge: true, marked: from.node.marked && to.node.marked, gap: isGap }) },
    svg("path", { d: path.join(" ") }),
    number !== undefined && svg("text", place, String(number)),
  );
}

function translation(x: number, y: number): string {
  return `translate(${String(x)} ${String(y)})`;
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text: string, size: number): number {
  if (!ruler) return text.length * size;
  ruler.font = `${String(size)}px ${getComputedStyle(document.body).getPropertyValue("--code")}`;
  return ruler.measureText(text).width;
}
