// The page of the lenses Steps and Compare. It knows the extension only through messages.

import type { FromPage, ToPage } from "../src/logic/messages";
import { comparisonView } from "./comparison";
import { StepsView } from "./steps";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const extension = acquireVsCodeApi();
let steps: StepsView | undefined;

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.kind) {
    case "trace":
      steps = new StepsView(data.trace, document.body, (message) => {
        extension.postMessage(message);
      });
      break;
    case "comparison":
      document.body.replaceChildren(comparisonView(data.comparison));
      break;
    case "steps":
      steps?.receive(data.request, data.steps, data.error);
      break;
    case "edited":
      steps?.showAsOutdated();
  }
});
window.addEventListener("keydown", (event) => steps?.press(event));
window.addEventListener("resize", () => steps?.fit());
extension.postMessage({ kind: "ready" });
