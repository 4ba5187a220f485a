import * as vscode from "vscode";
import { isServed } from "./languages";
import type { Server, Status } from "./server";

/** Each keystroke makes the server busy for a moment, which is not worth a spinner. */
const BUSY_DELAY_MS = 400;

const ICONS = { starting: "loading~spin", busy: "loading~spin", idle: "check", stopped: "error" };

/** Shows the server's state in the status bar while an LRR document is in front. */
export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  item.name = "LRR Server";

  let pending: NodeJS.Timeout | undefined;
  return vscode.Disposable.from(
    showWithServedDocuments(item),
    server.onDidChangeStatus((status) => {
      clearTimeout(pending);
      pending = setTimeout(draw, status.kind === "busy" ? BUSY_DELAY_MS : 0, item, status);
    }),
  );
}

/** Disposing of the answer disposes of the item. */
export function showWithServedDocuments(item: vscode.StatusBarItem): vscode.Disposable {
  const place = (): void => {
    const document = vscode.window.activeTextEditor?.document;
    if (document && isServed(document)) item.show();
    else item.hide();
  };
  place();
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(place),
    // A change of language reopens the document, and keeps the editor.
    vscode.workspace.onDidOpenTextDocument(place),
  );
}

function draw(item: vscode.StatusBarItem, status: Status): void {
  const stopped = status.kind === "stopped";
  item.text = `$(${ICONS[status.kind]}) LRR server`;
  item.accessibilityInformation = { label: `LRR server: ${status.kind}` };
  item.backgroundColor = stopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
  item.command = stopped ? "lrr.restartServer" : "lrr.showLog";

  const tooltip = new vscode.MarkdownString().appendText(describe(status));
  tooltip.appendMarkdown("\n\n[Restart](command:lrr.restartServer) · [Show Log](command:lrr.showLog)");
  tooltip.isTrusted = { enabledCommands: ["lrr.restartServer", "lrr.showLog"] };
  item.tooltip = tooltip;
}

function describe(status: Status): string {
  switch (status.kind) {
    case "starting":
      return "The LRR server is starting.";
    case "stopped":
      return status.reason;
    default:
      return `${status.program.version} is ${status.kind}.\n${status.program.path}`;
  }
}
