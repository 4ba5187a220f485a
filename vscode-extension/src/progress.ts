import * as vscode from "vscode";
import type { ProgressToken } from "vscode-languageclient";
import { withoutLinks } from "./logic/text";

/**
 * Shows the server's cancellable work as notifications with a Cancel button. The client library
 * would put it into the status bar, where that button is hidden.
 */
export class ProgressNotifications {
  private readonly running = new Map<ProgressToken, () => void>();

  begin(token: ProgressToken, title: string, cancel: () => void): void {
    const ended = new Promise<void>((end) => this.running.set(token, end));
    const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
    void vscode.window.withProgress(options, (_, cancellation) => {
      cancellation.onCancellationRequested(cancel);
      return ended;
    });
  }

  end(token: ProgressToken): void {
    this.running.get(token)?.();
    this.running.delete(token);
  }

  endAll(): void {
    for (const token of this.running.keys()) this.end(token);
  }
}
