import * as vscode from "vscode";
import { chooseEngine } from "./engine";
import { isServed } from "./languages";
import type { FromPage } from "./logic/messages";
import type { PageRequest, Place } from "./logic/protocol";
import { errorText, shorten } from "./logic/text";
import { report } from "./notify";
import { Page } from "./page";
import { rangeOf } from "./places";
import type { Server } from "./server";

const TITLE_WIDTH = 30;

/** The views of the lenses Steps and Compare. */
export class Laboratory implements vscode.Disposable {
  private readonly steps: Page;
  private readonly comparison: Page;
  /** The term whose steps are shown, and the editor group that it was in. */
  private origin: { place: Place; column: vscode.ViewColumn | undefined } | undefined;
  /** The documents that have changed since then, in which the places of the steps no longer hold. */
  private readonly edited = new Set<string>();
  private reveals = 0;
  private readonly mark = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    borderRadius: "3px",
  });
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (!this.origin || !isServed(document) || contentChanges.length === 0) return;
    this.edited.add(document.uri.toString());
    this.unmark();
    this.steps.send({ kind: "edited" });
  });

  constructor(
    private readonly server: Server,
    folder: vscode.Uri,
  ) {
    this.steps = new Page("lrr.steps", folder, (message) => void this.hear(message).catch(report));
    this.comparison = new Page("lrr.comparison", folder);
  }

  async showSteps(place: Place, column = vscode.window.activeTextEditor?.viewColumn): Promise<void> {
    const trace = await this.server.trace(place).catch(report);
    if (!trace) return;
    this.origin = { place, column };
    this.edited.clear();
    this.steps.show(`Steps: ${shorten(trace.term, TITLE_WIDTH)}`, { kind: "trace", trace });
  }

  async compare(place: Place): Promise<void> {
    const comparison = await this.server.comparison(place).catch(report);
    if (!comparison) return;
    this.comparison.show(`Compare: ${shorten(comparison.term, TITLE_WIDTH)}`, { kind: "comparison", comparison });
  }

  dispose(): void {
    vscode.Disposable.from(this.steps, this.comparison, this.mark, this.edits).dispose();
  }

  private async hear(message: FromPage | { kind: "closed" }): Promise<void> {
    switch (message.kind) {
      case "ready":
        if (this.edited.size > 0) this.steps.send({ kind: "edited" });
        return;
      case "fetch":
        return this.fetch(message.request);
      case "reveal":
        return this.reveal(message.rule, message.focus);
      case "chooseEngine":
        if ((await chooseEngine(this.server)) && this.origin && !this.edited.has(this.origin.place.uri)) {
          await this.showSteps(this.origin.place, this.origin.column);
        }
        return;
      case "closed":
        this.origin = undefined;
        this.unmark();
    }
  }

  private async fetch(request: PageRequest): Promise<void> {
    try {
      this.steps.send({ kind: "steps", request, steps: await this.server.steps(request) });
    } catch (error) {
      this.steps.send({ kind: "steps", request, steps: [], error: errorText(error) });
    }
  }

  /** Marks a rule, and brings it into view in a group that does not hide the steps. */
  private async reveal(rule: Place | undefined, focus: boolean): Promise<void> {
    const turn = ++this.reveals;
    this.unmark();
    if (!rule || this.edited.has(rule.uri)) return;
    const range = rangeOf(rule.range);
    const uri = vscode.Uri.parse(rule.uri);
    let editor = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
    const viewColumn = editor?.viewColumn ?? this.origin?.column ?? vscode.ViewColumn.One;
    if (focus || (!editor && viewColumn !== this.steps.column)) {
      const selection = focus ? range : undefined;
      editor = await vscode.window.showTextDocument(uri, { viewColumn, selection, preserveFocus: !focus });
    }
    if (turn !== this.reveals) return;
    editor?.setDecorations(this.mark, [range]);
    // Revealing the rule itself would scroll a narrow editor sideways.
    const lines = new vscode.Range(range.start.line, 0, range.end.line, 0);
    editor?.revealRange(lines, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  private unmark(): void {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.mark, []);
  }
}
