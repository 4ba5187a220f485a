// A thin client of `lrr lsp`. The files in logic/ do not import `vscode`, and have unit tests.

import * as vscode from "vscode";
import { chooseEngine, showEngine } from "./engine";
import { Laboratory } from "./laboratory";
import { claimSharedExtensions, isServed } from "./languages";
import type { Place } from "./logic/protocol";
import { report } from "./notify";
import { placeOf } from "./places";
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
    vscode.commands.registerCommand("lrr.chooseEngine", () => chooseEngine(running()).catch(report)),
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
    "lrr.showSteps": (place) => laboratory.showSteps(place),
    "lrr.compare": (place) => laboratory.compare(place),
  });
  const results: Results = new Results(launched);
  const laboratory: Laboratory = new Laboratory(launched, vscode.Uri.joinPath(context.extensionUri, "dist/webview"));
  context.subscriptions.push(
    launched,
    results,
    laboratory,
    showStatus(launched),
    showEngine(),
    new Tests(launched),
    onSelection("lrr.evaluateSelection", (place) => results.evaluate(place)),
    onSelection("lrr.stepSelection", (place) => laboratory.showSteps(place)),
    onSelection("lrr.compareSelection", (place) => laboratory.compare(place)),
  );
  void launched.restart();
  return launched;
}

function onSelection(command: string, run: (place: Place) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(command, async () => {
    const editor = vscode.window.activeTextEditor;
    if (editor) await run(placeOf(editor.document.uri, editor.selection));
  });
}
