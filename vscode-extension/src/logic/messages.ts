// What the extension and its page say to each other.

import type { Comparison, PageRequest, Place, Step, Trace } from "./protocol";

export type ToPage =
  | { kind: "trace"; trace: Trace }
  | { kind: "comparison"; comparison: Comparison }
  | { kind: "steps"; request: PageRequest; steps: Step[]; error?: string }
  | { kind: "edited" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "fetch"; request: PageRequest }
  | { kind: "reveal"; rule: Place | undefined; focus: boolean }
  | { kind: "chooseEngine" };
