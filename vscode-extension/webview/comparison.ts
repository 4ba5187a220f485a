import type { Comparison, ComparisonRow } from "../src/logic/protocol";
import { classes, grouped, html } from "./dom";

interface Column {
  title: string;
  value: (row: ComparisonRow) => number | undefined;
  text: (value: number) => string;
  /** Whether it has bars, and its least value stands out. */
  isCost?: boolean;
}

const COLUMNS: Column[] = [
  { title: "time, ms", value: (row) => row.milliseconds, text: (value) => value.toFixed(3), isCost: true },
  { title: "steps", value: (row) => row.steps, text: grouped, isCost: true },
  { title: "match attempts", value: (row) => row.statistics?.matchAttempts, text: grouped, isCost: true },
  {
    title: "successful",
    value: ({ statistics }) => (statistics?.matchAttempts ? statistics.matches / statistics.matchAttempts : undefined),
    text: (value) => `${(100 * value).toFixed(0)}%`,
  },
  { title: "symbols inspected", value: (row) => row.statistics?.symbolsInspected, text: grouped },
  { title: "memory, KiB", value: (row) => row.statistics?.memory, text: (value) => grouped(Math.ceil(value / 1024)) },
];

/** A row for each engine and strategy. Only those that reached a normal form are measured against each other. */
export function comparisonView({ term, result, rows, notes }: Comparison): HTMLElement {
  const finished = rows.filter((row) => row.outcome === "normal");
  const cell = (row: ComparisonRow, { value, text, isCost }: Column) => {
    const own = value(row);
    if (own === undefined) return html("td");
    if (!isCost || !finished.includes(row)) return html("td", {}, text(own));
    const all = finished.flatMap((other) => value(other) ?? []);
    const [least, most] = [Math.min(...all), Math.max(...all)];
    const made = html("td", { class: classes({ bar: true, least: own === least && least < most }) }, text(own));
    made.style.setProperty("--share", String(most > 0 ? own / most : 0));
    return made;
  };
  const lines = rows.flatMap((row, index) => {
    const isFirst = rows[index - 1]?.engine !== row.engine;
    const names = [isFirst ? row.engine : "", row.strategy].map((name) => html("th", { scope: "row" }, name));
    const kind = classes({ first: isFirst, stopped: !finished.includes(row) });
    const line = html("tr", { class: kind }, ...names, ...COLUMNS.map((column) => cell(row, column)));
    const message = html("td", { colspan: COLUMNS.length + 1 }, row.message);
    return row.message === undefined ? [line] : [line, html("tr", { class: "message" }, html("td"), message)];
  });
  const titles = ["engine", "strategy", ...COLUMNS.map(({ title }) => title)];
  const head = html("thead", {}, html("tr", {}, ...titles.map((title) => html("th", { scope: "col" }, title))));
  return html(
    "main",
    { class: "comparison" },
    html("h1", {}, result === null ? term : `${term} ⇒ ${result}`),
    html("table", {}, head, html("tbody", {}, ...lines)),
    ...notes.map((note) => html("p", { class: "note" }, note)),
  );
}
