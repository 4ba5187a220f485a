import assert from "node:assert/strict";
import { eventually, SERVER_WRAPPER, Workbench } from "./workbench";

const vscode = new Workbench({ file: "greeter.m", trusted: true });

vscode.test("only the generated password logs in", async () => {
  await vscode.logIn("wrong");
  await vscode.page.getByText("Incorrect password").waitFor();
  await vscode.logIn(vscode.password);
  await vscode.line("greeter.m", "NSLog").waitFor();
});

vscode.test("LRR files are claimed, and Objective-C and Perl are left alone", async () => {
  // The extension looks at documents in the order they open, so once it has claimed the last, it
  // has passed over the first two.
  const files = { "greeter.m": "Objective-C", "greeter.t": "Perl", "paper/fib.m": "LRR", "paper/fib.t": "LRR" };
  for (const [file, language] of Object.entries(files)) {
    await vscode.openAlso(file);
    await vscode.language(language).waitFor();
  }
  await vscode.lens("10946").waitFor();
  for (const file of ["greeter.m", "greeter.t"] as const) {
    await vscode.openAlso(file);
    await vscode.language(files[file]).waitFor();
    await vscode.status.waitFor({ state: "hidden" });
  }
});

vscode.test("an overlap has a squiggle that explains it", async () => {
  await vscode.open("tour.m");
  await vscode.editor("tour.m").locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await vscode.hover(vscode.line("tour.m", "power(0, n) => 0"), "power", /power\(0,0\).*`1`.*`0`.*not-confluent/s);
});

vscode.test("a lens shows the normal form, and a click the result", async () => {
  await vscode.open("tour.m");
  await vscode.lens("2432902008176640000").click();
  await vscode.notification("factorial(20) ⇒ 2432902008176640000").waitFor();
});

vscode.test("a hover shows the normal form of a subterm", async () => {
  await vscode.open("tour.m");
  await vscode.hover(vscode.line("tour.m", "+(fib(10), factorial(5))"), "factorial", "120");
});

vscode.test("a module's lens opens its proof", async () => {
  await vscode.open("formats/ackermann.trs");
  await vscode.lens("orthogonal · confluent · terminating").click();
  await vscode.readOnlyEditor.locator(".view-line", { hasText: "Confluence: YES" }).first().waitFor();
});

vscode.test("a new file becomes LRR as it is typed, and has snippets", async () => {
  await vscode.write("fresh.m", "");
  await vscode.open("fresh.m");
  await vscode.language("Objective-C").waitFor();
  await vscode.page.keyboard.type("module fresh");
  await vscode.language("LRR").waitFor();
  await vscode.run("Snippets: Fill File with Snippet");
  await vscode.page.locator(".quick-input-list").getByText("A module with a rule").click();
  await vscode.lens("42").waitFor();
  await vscode.run("File: Save");
});

vscode.test("a module that is typed line by line comes out in the standard layout", async () => {
  const lines = ["var x ;", "func f(1) ;", "rule f(0) => 1 ;", "", "     f(x) => x otherwise ;", "eval f(0) ;"];
  const { keyboard } = vscode.page;
  await vscode.write("typed.lrr", "");
  await vscode.open("typed.lrr");
  await vscode.language("LRR").waitFor();
  // VS Code does not indent while its tokenizer lags behind the keys, hence the retries.
  await eventually(async () => {
    await keyboard.press("Escape");
    await keyboard.press("ControlOrMeta+a");
    await keyboard.type("module typed", { delay: 50 });
    // Enter must end the line, though the name that has just been typed is on offer.
    await vscode.page.locator(".suggest-widget.visible .focused", { hasText: "typed" }).waitFor({ timeout: 5000 });
    await keyboard.type(`\n${lines.map((line) => line.trim()).join("\n")}\nend module typed`, { delay: 50 });
    await vscode.run("File: Save");
    await vscode.page.locator(".tab.dirty").waitFor({ state: "hidden" });
    const typed = (await vscode.read("typed.lrr")).split("\n").map((line) => line.trimEnd());
    assert.deepEqual(typed, ["module typed", ...lines, "end module typed"]);
  });
});

vscode.test("a selection is evaluated", async () => {
  await vscode.open("tour.m");
  await vscode.language("LRR").waitFor();
  await vscode.goTo("tour.m", "fib(10), factorial(5)");
  for (let selected = 0; selected < "fib(10)".length; selected++) await vscode.page.keyboard.press("Shift+ArrowRight");
  await vscode.page.keyboard.press("Shift+Enter");
  await vscode.notification("fib(10) ⇒ 55").waitFor();
});

vscode.test("a long result opens whole and read-only", async () => {
  await vscode.open("results.m");
  await vscode.lens(":(1,:(2,").click();
  await vscode.readOnlyEditor.locator(".view-line", { hasText: ":(1,:(2,:(3," }).click();
  await vscode.page.keyboard.type("x");
  await vscode.page.getByText("Cannot edit in read-only editor").first().waitFor();
  await vscode.page.keyboard.press("ControlOrMeta+f");
  await vscode.readOnlyEditor.getByRole("textbox", { name: "Find" }).fill(`:(3000,nil${")".repeat(3000)}`);
  await vscode.readOnlyEditor.locator(".matchesCount", { hasText: "1 of 1" }).waitFor();
});

vscode.test("an endless evaluation can be cancelled", async () => {
  await vscode.open("results.m");
  await vscode.lens("Evaluate").click();
  await vscode.status.locator('[aria-label*="busy"]').waitFor();
  await vscode.notification("Evaluating").getByRole("button", { name: "Cancel" }).click();
  await vscode.status.locator('[aria-label*="idle"]').waitFor();
});

vscode.test("results that look like links or icons stay text", async () => {
  await vscode.open("results.m");
  await vscode.lens("$(zap)").waitFor();
  await vscode.lens("command:lrr.openTour").click();
  const notification = vscode.notification(/⇒ "\[a\]\u200b?\(command:lrr\.openTour\)"/);
  await notification.waitFor();
  assert.equal(await notification.locator(".notification-list-item-message a").count(), 0);
});

vscode.test("a quick fix corrects a name", async () => {
  await vscode.open("typo.lrr");
  await vscode.editor("typo.lrr").locator(".squiggly-error").waitFor({ state: "attached" });
  await eventually(async () => {
    await vscode.page.keyboard.press("Escape");
    await vscode.goTo("typo.lrr", "ubel");
    await vscode.run("Quick Fix...");
    await vscode.page.locator(".action-widget .focused", { hasText: "double" }).waitFor({ timeout: 5000 });
  });
  await vscode.page.keyboard.press("Enter");
  await vscode.line("typo.lrr", "eval double(21)").waitFor();
  await vscode.lens("42").waitFor();
});

vscode.test("the Testing view runs the tests of an unopened file", async () => {
  await vscode.open("shapes.m");
  await vscode.run("Testing: Focus on Test Explorer View");
  const row = (label: string) => vscode.page.locator(`.test-explorer .monaco-list-row[aria-label*="${label}"]`);
  await row("garden.m").click();
  await row("garden.m").hover();
  await row("garden.m").locator(".codicon-testing-run-icon").click();
  await row("area(square(3))").locator(".codicon-testing-passed-icon").waitFor();
  await row("area(square(4))").locator(".codicon-testing-failed-icon").waitFor();
  await vscode.page.getByText("The result is 16, not 15").first().waitFor();
});

vscode.test("a rename reaches an unopened file", async () => {
  await vscode.open("shapes.m");
  await vscode.goTo("shapes.m", "area(square");
  await vscode.run("Rename Symbol");
  await vscode.page.locator(".rename-box input:visible").fill("surface");
  await vscode.page.keyboard.press("Enter");
  await eventually(async () => {
    assert.match(await vscode.read("shapes.m"), /export surface.*func surface\(1\).*rule surface/s);
    assert.match(await vscode.read("garden.m"), /surface\(square\(3\)\).*surface\(square\(4\)\)/s);
  });
});

vscode.test("a change outside the editor reaches the importer", async () => {
  await vscode.write("answer.m", "module answer export it ; func it ; rule it => 1111 ; end module answer\n");
  await vscode.write("question.m", "module question\nimport answer ;\neval it ;\nend module question\n");
  await vscode.open("question.m");
  await vscode.lens("1111").waitFor();
  await vscode.write("answer.m", (await vscode.read("answer.m")).replace("1111", "2222"));
  await vscode.lens("2222").waitFor();
});

vscode.test("settings apply at once", async () => {
  await vscode.write("far.m", "module far\nimport fib ;\neval fib(15) ;\nend module far\n");
  await vscode.open("far.m");
  await vscode.editor("far.m").locator(".squiggly-error").first().waitFor({ state: "attached" });
  await vscode.configure({ "lrr.importFolders": ["paper"], "lrr.automatic.maxSteps": 10 });
  await vscode.lens("Evaluate").waitFor();
  await vscode.configure({ "lrr.importFolders": ["paper"] });
  await vscode.lens("987").waitFor();
});

vscode.test("a wrong server path is explained, and a restart mends it", async () => {
  await vscode.open("paper/fib.m");
  await vscode.configure({ "lrr.server.path": "./bin/lrr" });
  await vscode.notification('lrr.server.path is "./bin/lrr", but there is no such program').waitFor();
  await vscode.status.locator('[aria-label*="stopped"]').waitFor();
  await vscode.write("bin/lrr", SERVER_WRAPPER);
  await vscode.run("LRR: Restart Server");
  await vscode.status.locator('[aria-label*="idle"]').waitFor();
  await vscode.lens("10946").waitFor();
});

vscode.test("the walkthrough opens the tour", async () => {
  await vscode.open("greeter.m");
  await vscode.run("Welcome: Open Walkthrough...");
  await vscode.page.locator(".quick-input-list").getByText("Get started with LRR").click();
  await vscode.page.getByRole("button", { name: "Open the Tour", exact: true }).click();
  await vscode.lens("2432902008176640000").waitFor();
});
