import type { FromPage } from "../src/logic/messages";
import { Pages } from "../src/logic/pages";
import type { ClassTable, PageRequest, Step, Trace } from "../src/logic/protocol";
import { button, classes, grouped, html, setChildren, svg } from "./dom";
import { Figure } from "./graph";

const NODES = { least: 8, usual: 32, most: 256 };
const LEAP = 10;
const POSITION_ENDS = 6;

const ICONS = {
  first: "M4 3v10M12 3 7 8l5 5",
  back: "M10.5 3 5.5 8l5 5",
  forward: "M5.5 3l5 5-5 5",
  last: "M12 3v10M4 3l5 5-5 5",
  fewer: "M3.5 8h9",
  more: "M3.5 8h9M8 3.5v9",
};

/** A reduction, one step at a time. */
export class StepsView {
  private wanted = 1;
  private nodes = NODES.usual;
  private shown: Step | undefined;
  private figures: Figure[] = [];
  private readonly pages: Pages;

  private readonly slider = html("input", { type: "range", min: 1, value: 1, "aria-label": "Step" });
  private readonly counter = html("output", { class: "counter" });
  private readonly warning = html("p", { class: "warning", role: "alert" });
  private readonly cause = html("section", { class: "cause", "aria-live": "polite" });
  private readonly stage = html("section", { class: "stage" });
  private readonly table = html("section", { class: "classes", "aria-label": "Smaran's classes" });
  private readonly footer = html("footer");
  private readonly keys: Record<string, () => void>;

  constructor(
    private readonly trace: Trace,
    parent: HTMLElement,
    private readonly tell: (message: FromPage) => void,
  ) {
    this.pages = new Pages(trace.trace, this.nodes, (request) => {
      tell({ kind: "fetch", request });
    });
    const move = (distance: number) => () => {
      this.go(this.wanted + distance);
    };
    const scale = (factor: number) => () => {
      this.nodes = Math.max(NODES.least, Math.min(NODES.most, this.nodes * factor));
      this.pages.resize(this.nodes);
      this.go(this.wanted);
    };
    const [first, back, forward, last] = [move(-Infinity), move(-1), move(1), move(Infinity)];
    const [fewer, more] = [scale(0.5), scale(2)];
    this.keys = {
      ...{ Home: first, ArrowLeft: back, ArrowRight: forward, End: last },
      ...{ PageUp: move(-LEAP), PageDown: move(LEAP), "-": fewer, "+": more, "=": more },
    };
    this.slider.max = String(trace.length);
    this.slider.addEventListener("input", () => {
      this.go(this.slider.valueAsNumber);
    });

    const controls = html(
      "nav",
      {},
      iconButton("first", "First step (Home)", first),
      iconButton("back", "Back (←)", back),
      iconButton("forward", "Forward (→)", forward),
      iconButton("last", "Last step (End)", last),
      this.slider,
      this.counter,
      iconButton("fewer", "Fold more (-)", fewer),
      iconButton("more", "Unfold more (+)", more),
    );
    const chooseEngine = () => {
      tell({ kind: "chooseEngine" });
    };
    const header = html(
      "header",
      {},
      html("h1", { title: trace.term }, trace.term),
      button({ class: "engine", title: "Choose the engine and strategy" }, chooseEngine, trace.engine),
    );
    const note = trace.note !== undefined && html("p", { class: "note" }, trace.note);
    const parts = [this.warning, trace.length > 0 && controls, this.cause, this.stage, this.table, this.footer];
    setChildren(parent, html("main", { class: "steps" }, header, note, ...parts));
    if (trace.length > 0) {
      this.go(1);
      this.slider.focus();
    } else {
      this.showFigures([new Figure(trace.start, "term", trace.term)]);
      this.footer.append(this.ending());
      tell({ kind: "reveal", rule: undefined, focus: false });
    }
  }

  receive(request: PageRequest, steps: Step[], error: string | undefined): void {
    if (!this.pages.receive(request, steps)) return;
    if (steps.length > 0) this.go(this.wanted);
    else this.warning.textContent = error ?? "The engine did not take this step again.";
  }

  showAsOutdated(): void {
    this.warning.textContent = "These steps are from before your last edits. Click Steps again to renew them.";
    this.fit();
  }

  press(event: KeyboardEvent): void {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : this.keys[event.key];
    if (!action || this.trace.length === 0) return;
    // The slider would move too.
    event.preventDefault();
    action();
  }

  fit(): void {
    Figure.fit(this.stage, this.figures);
  }

  private go(number: number): void {
    this.wanted = Math.max(1, Math.min(this.trace.length, number));
    this.slider.valueAsNumber = this.wanted;
    this.counter.value = `Step ${grouped(this.wanted)} of ${grouped(this.trace.length)}`;
    const step = this.pages.get(this.wanted);
    this.stage.parentElement?.setAttribute("aria-busy", String(!step));
    if (step && step !== this.shown) this.show(step);
  }

  private show(step: Step): void {
    this.shown = step;
    const reveal = (focus: boolean) => () => {
      this.tell({ kind: "reveal", rule: step.location, focus });
    };
    const bindings = step.substitution.map(({ variable, value }) =>
      html("span", { class: "binding", title: value }, html("var", {}, variable), html("code", {}, value)),
    );
    setChildren(
      this.cause,
      step.location
        ? button({ class: "rule", title: "Go to this rule" }, reveal(true), step.by)
        : html("span", { class: "rule" }, step.by),
      html("p", {}, html("span", { class: "where" }, where(step)), ...bindings),
    );
    setChildren(this.table, ...(step.table ? classTable(step.table) : []));
    const term = html("p", {}, html("span", {}, step.depth > 0 ? "condition" : "term"), html("code", {}, step.term));
    setChildren(this.footer, step.step === this.trace.length ? this.ending() : term);
    this.showFigures([
      new Figure(step.before, "redex", step.redex),
      new Figure(step.after, "replacement", step.replacement),
    ]);
    this.table.querySelector(".changed")?.scrollIntoView({ block: "nearest" });
    reveal(false)();
  }

  private showFigures(figures: Figure[]): void {
    this.figures = figures;
    setChildren(this.stage, ...figures.map(({ element }) => element));
    this.fit();
  }

  private ending(): HTMLElement {
    return html("p", { class: `ending ${this.trace.outcome}` }, this.trace.message);
  }
}

function where({ position, depth }: Step): string {
  const isLong = position.length > 3 * POSITION_ENDS;
  const parts = isLong ? [position.slice(0, POSITION_ENDS), position.slice(-POSITION_ENDS)] : [position];
  const place = position.length === 0 ? "the root" : parts.map((part) => part.join(".")).join("…");
  const condition = depth === 0 ? "" : depth === 1 ? " of a condition" : ` of a condition, ${grouped(depth)} deep`;
  return `at ${place}${condition}`;
}

function classTable(table: ClassTable): HTMLElement[] {
  const more = (count: number) => count > 0 && html("span", { class: "more" }, `and ${grouped(count)} more`);
  const rows = table.classes.map((row) => {
    const signatures = row.signatures.map(({ text, unreduced }) =>
      html("code", { class: classes({ unreduced }) }, unreduced ? `${text}*` : text),
    );
    const number = html("b", {}, String(row.number));
    return html("li", { class: classes({ changed: row.changed }) }, number, ...signatures, more(row.more));
  });
  const title = html("h2", {}, "classes", html("small", {}, "* marks the unreduced signature"));
  return [title, html("ul", {}, ...rows, table.more > 0 && html("li", {}, more(table.more)))];
}

function iconButton(icon: keyof typeof ICONS, title: string, action: () => void): HTMLButtonElement {
  const picture = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[icon] }));
  return button({ class: "icon", title, "aria-label": title }, action, picture);
}
