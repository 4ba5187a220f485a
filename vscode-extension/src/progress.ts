import * as vscode from "vscode";
import type { ProgressToken, WorkDoneProgressBegin } from "vscode-languageclient";
import { withoutLinks } from "./logic/text";

/** Work that ends sooner shows nothing, so that a quick evaluation does not flicker. */
const DELAY_MS = 300;

/**
 * Shows the server's cancellable work as notifications with a Cancel button. The client library
 * would put it into the status bar, where that button is hidden.
 */
export class ProgressNotifications {
  private readonly running = new Map<ProgressToken, { report?: (message: string) => void; end: () => void }>();

  begin(token: ProgressToken, { title, message }: WorkDoneProgressBegin, cancel: () => void): void {
    const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
    const timer = setTimeout(() => {
      void vscode.window.withProgress(options, (progress, cancellation) => {
        cancellation.onCancellationRequested(cancel);
        return new Promise<void>((end) => {
          const report = (text: string): void => {
            progress.report({ message: withoutLinks(text) });
          };
          this.running.set(token, { report, end });
          if (message) report(message);
        });
      });
    }, DELAY_MS);
    this.running.set(token, {
      end: () => {
        clearTimeout(timer);
      },
    });
  }

  report(token: ProgressToken, message: string): void {
    this.running.get(token)?.report?.(message);
  }

  end(token: ProgressToken): void {
    this.running.get(token)?.end();
    this.running.delete(token);
  }

  endAll(): void {
    for (const token of this.running.keys()) this.end(token);
  }
}
