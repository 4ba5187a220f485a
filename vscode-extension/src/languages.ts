import * as vscode from "vscode";
import { HEAD_LENGTH, isLrr } from "./logic/recognize";

export const servedDocuments = ["lrr", "lrr-rec", "lrr-ari", "lrr-trs"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(servedDocuments, document) > 0;
}

/** Gives the language `lrr` to each `.m` and `.t` document whose text is, or becomes, LRR. */
export function claimSharedExtensions(): vscode.Disposable {
  // Once only: whoever picks another language afterwards keeps it.
  const claimed = new WeakSet<vscode.TextDocument>();
  const claim = async (document: vscode.TextDocument): Promise<void> => {
    if (document.languageId === "lrr") claimed.add(document);
    if (claimed.has(document) || !/\.[mt]$/.test(document.uri.path)) return;
    if ((await isLrr(document.uri.fsPath, head(document))) && !document.isClosed) {
      await vscode.languages.setTextDocumentLanguage(document, "lrr");
    }
  };
  for (const document of vscode.workspace.textDocuments) void claim(document);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(claim),
    vscode.workspace.onDidChangeTextDocument(({ document }) => claim(document)),
  );
}

function head(document: vscode.TextDocument): string {
  return document.getText(new vscode.Range(new vscode.Position(0, 0), document.positionAt(HEAD_LENGTH)));
}
