import * as vscode from "vscode";
import { errorText, withoutLinks } from "./logic/text";

const show = {
  information: vscode.window.showInformationMessage,
  warning: vscode.window.showWarningMessage,
  error: vscode.window.showErrorMessage,
};

/** Shows a notification of plain text. `buttons` gives each button's label and action. */
export function notify(kind: keyof typeof show, text: string, buttons: Record<string, () => unknown> = {}): void {
  void show[kind](withoutLinks(text), ...Object.keys(buttons)).then((label) => label && buttons[label]?.());
}

export function report(error: unknown): undefined {
  notify("error", errorText(error));
}
