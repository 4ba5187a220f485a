import type { Evaluation } from "./protocol";
import { shorten } from "./text";

export type Presentation =
  { kind: "information" | "warning"; text: string } | { kind: "document"; title: string; text: string };

/** About two lines of a notification. */
const NOTIFICATION_WIDTH = 80;
const TERM_WIDTH = 40;

/** How to show an evaluation: a short result in a notification, a long one whole in a document. */
export function present(evaluation: Evaluation): Presentation {
  const { result, expected, passed, truncated } = evaluation;
  const term = shorten(evaluation.term, TERM_WIDTH);
  if (evaluation.outcome !== "normal" || typeof result !== "string") {
    return { kind: "warning", text: `${term}: ${reason(evaluation)}` };
  }

  const wanted = passed === false ? expected : undefined;
  if (!truncated && result.length + (wanted?.length ?? 0) <= NOTIFICATION_WIDTH) {
    return wanted === undefined
      ? { kind: "information", text: `${term} ⇒ ${result}${passed ? ", as expected" : ""} (${cost(evaluation)})` }
      : { kind: "warning", text: `${term} ⇒ ${result}, but ${wanted} was expected` };
  }

  const lines = [`# ${shorten(evaluation.term, 200)}`, `# ${cost(evaluation)}${passed ? ", as expected" : ""}`];
  if (truncated) lines.push("# This result is too large to print, so only its start is here.");
  lines.push(result);
  if (wanted !== undefined) lines.push("", "# It differs from the expected result:", wanted);
  return { kind: "document", title: term, text: `${lines.join("\n")}\n` };
}

/** A line of a test run's output, which is a terminal: control characters would be commands to it. */
export function logLine(evaluation: Evaluation): string {
  const result = evaluation.outcome === "normal" ? `⇒ ${shorten(evaluation.result ?? "", 200)}` : reason(evaluation);
  return `${evaluation.passed ? "✓" : "✗"} ${evaluation.term} ${result} (${cost(evaluation)})`.replace(/\p{Cc}/gu, " ");
}

/** Why an evaluation gave no normal form. */
export function reason(evaluation: Evaluation): string {
  return evaluation.message ?? `stopped without a normal form (${cost(evaluation)})`;
}

function cost({ steps, milliseconds }: Evaluation): string {
  const time =
    milliseconds < 1
      ? "<1 ms"
      : milliseconds < 999.5
        ? `${milliseconds.toFixed(0)} ms`
        : `${(milliseconds / 1000).toFixed(1)} s`;
  return `${steps.toLocaleString("en-US")} ${steps === 1 ? "step" : "steps"}, ${time}`;
}
