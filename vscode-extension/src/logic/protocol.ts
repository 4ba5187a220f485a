// What `lrr lsp` adds to the protocol: docs/protocol.md.

import type { Range } from "vscode-languageclient";

/** The one argument of `lrr.evaluate` and `lrr.showProof`. */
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
