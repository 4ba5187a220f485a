import { constants, copyFile, mkdir, readdir } from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";

/** Opens the user's own copy of the tour, whose edits last. A file that they delete comes back new. */
export async function openTour(context: vscode.ExtensionContext): Promise<void> {
  const original = context.asAbsolutePath("dist/tour");
  const copy = path.join(context.globalStorageUri.fsPath, "tour");
  await mkdir(copy, { recursive: true });
  const present = await readdir(copy);
  for (const name of (await readdir(original)).filter((file) => !present.includes(file))) {
    await copyFile(path.join(original, name), path.join(copy, name), constants.COPYFILE_EXCL);
  }
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(copy, "tour.m")), { preview: false });
}
