// Between the editor's ranges and the protocol's.

import * as vscode from "vscode";
import type { Place } from "./logic/protocol";

export function placeOf(uri: vscode.Uri, { start, end }: vscode.Range): Place {
  const position = ({ line, character }: vscode.Position) => ({ line, character });
  return { uri: uri.toString(), range: { start: position(start), end: position(end) } };
}

export function rangeOf({ start, end }: Place["range"]): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
