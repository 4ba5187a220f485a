import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { FromPage, ToPage } from "./logic/messages";

/** A panel with the page of webview/. It opens beside the editor, and is used again while it is open. */
export class Page implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** A page that moves to another window starts anew, and is sent this again. */
  private content: ToPage | undefined;

  constructor(
    private readonly viewType: string,
    private readonly folder: vscode.Uri,
    private readonly hear: (message: FromPage | { kind: "closed" }) => void = () => undefined,
  ) {}

  get column(): vscode.ViewColumn | undefined {
    return this.panel?.viewColumn;
  }

  show(title: string, content: ToPage): void {
    this.content = content;
    if (this.panel) {
      this.panel.title = title;
      this.panel.reveal();
      this.send(content);
    } else {
      this.panel = this.open(title);
    }
  }

  send(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(title: string): vscode.WebviewPanel {
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [this.folder] };
    const panel = vscode.window.createWebviewPanel(this.viewType, title, vscode.ViewColumn.Beside, options);
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.kind === "ready" && this.content) this.send(this.content);
      this.hear(message);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.hear({ kind: "closed" });
    });
    panel.webview.html = html(panel.webview, this.folder);
    return panel;
  }
}

/** It holds no text of the user's, and may load only its own two files. */
function html(webview: vscode.Webview, folder: vscode.Uri): string {
  const file = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  const nonce = randomUUID();
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; base-uri 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
    <link rel="stylesheet" nonce="${nonce}" href="${file("main.css")}">
  </head>
  <body><script nonce="${nonce}" src="${file("main.js")}"></script></body>
</html>`;
}
