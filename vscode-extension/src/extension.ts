// A thin client of `lrr lsp`. The files in logic/ do not import `vscode`, and have unit tests.

import * as vscode from "vscode";
import { claimSharedExtensions, isServed } from "./languages";
import { Results } from "./results";
import { Server } from "./server";
import { showStatus } from "./status";
import { Tests } from "./testing";
import { openTour } from "./tour";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  // Objective-C and Perl files activate the extension too. Their users must see nothing of it, so
  // the server and the views wait for the first LRR document.
  const running = (): Server => (server ??= launch(context));
  const launchFor = (document: vscode.TextDocument): void => {
    if (isServed(document)) running();
  };
  context.subscriptions.push(
    claimSharedExtensions(),
    vscode.workspace.onDidOpenTextDocument(launchFor),
    vscode.commands.registerCommand("lrr.openTour", () => openTour(context)),
    vscode.commands.registerCommand("lrr.restartServer", () => server?.restart() ?? void running()),
    vscode.commands.registerCommand("lrr.showLog", () => {
      running().log.show(true);
    }),
  );
  vscode.workspace.textDocuments.forEach(launchFor);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

function launch(context: vscode.ExtensionContext): Server {
  const launched = new Server(context.asAbsolutePath("dist"), {
    "lrr.evaluate": (place) => results.evaluate(place),
    "lrr.showProof": (place) => results.showProof(place),
  });
  const results: Results = new Results(launched);
  context.subscriptions.push(
    launched,
    results,
    showStatus(launched),
    new Tests(launched),
    vscode.commands.registerCommand("lrr.evaluateSelection", () => results.evaluateSelection()),
  );
  void launched.restart();
  return launched;
}
