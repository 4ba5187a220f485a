import * as vscode from "vscode";
import { logLine, reason } from "./logic/present";
import { errorText, shorten } from "./logic/text";
import { placeOf } from "./places";
import type { Server } from "./server";
import { TestList } from "./testList";

/** Runs the tests of the Testing view. */
export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("lrr", "LRR");
  private readonly list: TestList;

  constructor(private readonly server: Server) {
    this.list = new TestList(this.controller, server);
    this.controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) => this.run(request, token),
      true,
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.list, this.controller).dispose();
  }

  private async run(request: vscode.TestRunRequest, cancellation: vscode.CancellationToken): Promise<void> {
    await this.list.update();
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
    await this.list.update();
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

function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(collection, ([, item]) => item);
}
