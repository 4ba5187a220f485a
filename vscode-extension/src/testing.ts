import * as path from "node:path";
import * as vscode from "vscode";
import { isServed } from "./languages";
import { logLine, reason } from "./logic/present";
import type { Expectation } from "./logic/protocol";
import { isLrrOnDisk } from "./logic/recognize";
import { errorText, shorten, withoutIcons } from "./logic/text";
import { placeOf } from "./results";
import type { Server } from "./server";

const FILES = "**/*.{lrr,m,t}";
const TYPING_PAUSE_MS = 300;

/** The Testing view: an item for each file that has `==` items, and under it a test for each. */
export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("lrr", "LRR");
  /** Files whose tests are out of date, by URI. */
  private readonly stale = new Map<string, vscode.Uri>();
  private timer: NodeJS.Timeout | undefined;
  /** Updates take turns, so that an older answer never replaces a newer one. */
  private turn = Promise.resolve();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.controller.refreshHandler = () => this.discover();
    this.controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) => this.run(request, token),
      true,
    );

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
      this.controller,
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

  private update(): Promise<void> {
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
    const tests = expectations.map(({ label, range: { start, end } }) => {
      const repeat = repeats.get(label) ?? 0;
      repeats.set(label, repeat + 1);
      const testId = JSON.stringify([label, repeat]);
      const test =
        file.children.get(testId) ?? controller.createTestItem(testId, withoutIcons(shorten(label, 100)), uri);
      test.range = new vscode.Range(start.line, start.character, end.line, end.character);
      return test;
    });
    file.children.replace(tests);
  }

  private async run(request: vscode.TestRunRequest, cancellation: vscode.CancellationToken): Promise<void> {
    await this.update();
    const included = (item: vscode.TestItem): boolean => !request.exclude?.includes(item);
    const tests = (request.include ?? itemsOf(this.controller.items))
      .filter(included)
      .flatMap((item) => (item.parent ? [item] : itemsOf(item.children).filter(included)));

    const run = this.controller.createTestRun(request);
    for (const test of tests) run.enqueued(test);
    for (const test of tests) {
      if (cancellation.isCancellationRequested) break;
      await this.runOne(test, run, cancellation);
    }
    run.end();
  }

  private async runOne(
    test: vscode.TestItem,
    run: vscode.TestRun,
    cancellation: vscode.CancellationToken,
  ): Promise<void> {
    // The user may have edited the file while an earlier test ran.
    await this.update();
    const { uri, range } = test;
    if (!uri || !range || test.parent?.children.get(test.id) !== test) {
      run.skipped(test);
      return;
    }
    const here = (message: vscode.TestMessage) => Object.assign(message, { location: new vscode.Location(uri, range) });
    run.started(test);
    try {
      const evaluation = await this.server.evaluate(placeOf(uri, range), cancellation);
      if (!evaluation) {
        run.skipped(test);
        return;
      }
      run.appendOutput(`${logLine(evaluation)}\r\n`, undefined, test);
      if (evaluation.passed) {
        run.passed(test, evaluation.milliseconds);
      } else if (evaluation.outcome === "normal") {
        const [expected, result] = [evaluation.expected ?? "", evaluation.result ?? ""];
        const summary = `The result is ${shorten(result, 60)}, not ${shorten(expected, 60)}`;
        run.failed(test, here(vscode.TestMessage.diff(summary, expected, result)), evaluation.milliseconds);
      } else {
        run.errored(test, here(new vscode.TestMessage(reason(evaluation))), evaluation.milliseconds);
      }
    } catch (error) {
      run.errored(test, here(new vscode.TestMessage(errorText(error))));
    }
  }
}

/** A file outside the workspace has its tests listed only while it is open. */
async function holdsTests(uri: vscode.Uri): Promise<boolean> {
  const id = uri.toString();
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === id);
  if (open) return open.languageId === "lrr";
  return vscode.workspace.getWorkspaceFolder(uri) !== undefined && isLrrOnDisk(uri.fsPath);
}

function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(collection, ([, item]) => item);
}
