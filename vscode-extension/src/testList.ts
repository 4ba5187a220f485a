import * as path from "node:path";
import * as vscode from "vscode";
import { isServed } from "./languages";
import type { Expectation } from "./logic/protocol";
import { isLrrOnDisk } from "./logic/recognize";
import { errorText, shorten, withoutIcons } from "./logic/text";
import { rangeOf } from "./places";
import type { Server } from "./server";

const FILES = "**/*.{lrr,m,t}";
const TYPING_PAUSE_MS = 300;

/** Keeps the Testing view up to date: an item for each file that has `==` items, and under it a test for each. */
export class TestList implements vscode.Disposable {
  /** Files whose tests are out of date, by URI. */
  private readonly stale = new Map<string, vscode.Uri>();
  private timer: NodeJS.Timeout | undefined;
  /** Updates take turns, so that an older answer never replaces a newer one. */
  private turn = Promise.resolve();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: Server,
  ) {
    this.controller.refreshHandler = () => this.discover();

    const watcher = vscode.workspace.createFileSystemWatcher(FILES);
    // Deleting or moving a folder is one event, which names none of the files in it.
    const folderWatcher = vscode.workspace.createFileSystemWatcher("**", true, true, false);
    const touchFile = (uri: vscode.Uri): void => {
      this.touch(uri);
    };
    const touchDocument = (document: vscode.TextDocument): void => {
      if (isServed(document) && document.languageId === "lrr") this.touch(document.uri);
    };
    this.subscriptions = vscode.Disposable.from(
      watcher,
      folderWatcher,
      watcher.onDidCreate(touchFile),
      watcher.onDidChange(touchFile),
      folderWatcher.onDidDelete((deleted) => {
        this.touchKnown(deleted.path);
      }),
      server.onDidStart(() => this.discover()),
      vscode.workspace.onDidRenameFiles(() => this.discover()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.discover()),
      vscode.workspace.onDidOpenTextDocument(touchDocument),
      vscode.workspace.onDidCloseTextDocument(touchDocument),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        touchDocument(document);
      }),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private async discover(): Promise<void> {
    const open = vscode.workspace.textDocuments.filter(isServed).map(({ uri }) => uri);
    for (const uri of [...open, ...(await vscode.workspace.findFiles(FILES))]) this.touch(uri);
    this.touchKnown("");
    await this.update();
  }

  private touchKnown(pathPrefix: string): void {
    for (const [, { uri }] of this.controller.items) {
      if (uri?.path.startsWith(pathPrefix)) this.touch(uri);
    }
  }

  private touch(uri: vscode.Uri): void {
    this.stale.set(uri.toString(), uri);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.update(), TYPING_PAUSE_MS);
  }

  /** Lists anew the tests of the files that have changed. */
  update(): Promise<void> {
    return (this.turn = this.turn.then(async () => {
      for (const [id, uri] of this.stale) {
        this.stale.delete(id);
        try {
          this.list(uri, (await holdsTests(uri)) ? await this.server.expectations(uri) : []);
        } catch (error) {
          this.server.log.warn(`Cannot list the tests of ${uri.fsPath}: ${errorText(error)}`);
        }
      }
    }));
  }

  private list(uri: vscode.Uri, expectations: Expectation[]): void {
    const { controller } = this;
    const id = uri.toString();
    if (expectations.length === 0) {
      controller.items.delete(id);
      return;
    }
    const name = vscode.workspace.getWorkspaceFolder(uri)
      ? vscode.workspace.asRelativePath(uri)
      : path.basename(uri.fsPath);
    const file = controller.items.get(id) ?? controller.createTestItem(id, withoutIcons(name), uri);
    controller.items.add(file);

    // A test is known by its text, not its line, so that its last result follows it through edits.
    const repeats = new Map<string, number>();
    const tests = expectations.map(({ label, range }) => {
      const repeat = repeats.get(label) ?? 0;
      repeats.set(label, repeat + 1);
      const testId = JSON.stringify([label, repeat]);
      const test =
        file.children.get(testId) ?? controller.createTestItem(testId, withoutIcons(shorten(label, 100)), uri);
      test.range = rangeOf(range);
      return test;
    });
    file.children.replace(tests);
  }
}

/** A file outside the workspace has its tests listed only while it is open. */
async function holdsTests(uri: vscode.Uri): Promise<boolean> {
  const id = uri.toString();
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === id);
  if (open) return open.languageId === "lrr";
  return vscode.workspace.getWorkspaceFolder(uri) !== undefined && isLrrOnDisk(uri.fsPath);
}
