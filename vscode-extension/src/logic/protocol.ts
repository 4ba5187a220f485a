// What `lrr lsp` adds to the protocol: docs/protocol.md.

import type { Range } from "vscode-languageclient";

/** The one argument of each command. */
export interface Place {
  uri: string;
  range: Range;
}

export interface Evaluation {
  outcome: string;
  term: string;
  result?: string | null;
  steps: number;
  milliseconds: number;
  /** Why the outcome is not `normal`. */
  message?: string;
  truncated?: boolean;
  expected?: string;
  passed?: boolean;
}

export interface Proof {
  title: string;
  text: string;
}

/** A `term == expected` item. */
export interface Expectation {
  range: Range;
  label: string;
}

export interface Named {
  name: string;
  summary: string;
}

export interface Engine extends Named {
  strategies: Named[];
}

/** A reduction whose steps can be fetched. */
export interface Trace {
  trace: number;
  term: string;
  engine: string;
  note?: string;
  length: number;
  outcome: string;
  message: string;
  start: Picture;
}

export interface PageRequest {
  trace: number;
  first: number;
  count: number;
  nodes: number;
}

export interface Step {
  step: number;
  by: string;
  depth: number;
  position: number[];
  substitution: { variable: string; value: string }[];
  redex: string;
  replacement: string;
  term: string;
  before: Picture;
  after: Picture;
  table?: ClassTable;
  location?: Place;
}

export interface Picture {
  nodes: PictureNode[];
  focus: number;
}

export interface PictureNode {
  label: string;
  kind: "function" | "constructor" | "literal" | "variable" | "folded" | "gap";
  text: string;
  arguments: { node: number; number?: number }[];
  marked: boolean;
  variables: string[];
}

export interface ClassTable {
  classes: { number: number; signatures: { text: string; unreduced: boolean }[]; more: number; changed: boolean }[];
  more: number;
}

export interface Comparison {
  term: string;
  result: string | null;
  rows: ComparisonRow[];
  notes: string[];
}

export interface ComparisonRow {
  engine: string;
  strategy?: string;
  outcome: string;
  milliseconds: number;
  steps: number;
  statistics?: { matchAttempts: number; matches: number; symbolsInspected: number; memory: number };
  message?: string;
}
