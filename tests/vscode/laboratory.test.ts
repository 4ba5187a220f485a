import assert from "node:assert/strict";
import { eventually, Workbench } from "./workbench";

const vscode = new Workbench({ file: "lecture.m", trusted: true });

const view = () => vscode.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
const shows = (selector: string, text: string | RegExp) =>
  view().locator(selector, { hasText: text }).first().waitFor();

/** Clicks a lens of the file's term with this number, from 0, once all have their results. */
async function click(file: string, lens: string, term: number): Promise<void> {
  await vscode.open(file);
  await eventually(async () => {
    const lenses = vscode.page.locator(".codelens-decoration:visible", { hasText: /\d steps?,.*Steps.*Compare/ });
    assert.equal(await lenses.count(), 3);
    const places = await Promise.all((await lenses.all()).map(async (it) => ({ it, y: (await it.boundingBox())?.y })));
    places.sort((a, b) => (a.y ?? 0) - (b.y ?? 0));
    await places[term]?.it.getByText(lens, { exact: true }).click({ timeout: 5000 });
  });
}

vscode.test("Steps draws a shared term and marks the rule in the source", async () => {
  await vscode.logIn(vscode.password);
  await vscode.lens("Steps").waitFor();
  await vscode.run("View: Toggle Primary Side Bar Visibility");
  await click("lecture.m", "Steps", 0);
  await shows(".rule", "square(x) => mul(x, x)");
  await shows(".note", "steps of tgr (outermost)");
  await shows(".redex .node.marked", "square");
  await shows(".replacement .node.shared", "add");

  await vscode.page.keyboard.press("ArrowRight");
  await shows(".rule", "add(s(x), y) => s(add(x, y))");
  const line = await vscode.line("lecture.m", "add(s(x), y) =>").boundingBox();
  await eventually(async () => {
    const mark = vscode.editor("lecture.m").locator('.view-overlays [class*="TextEditorDecorationType"]');
    assert.equal((await mark.boundingBox({ timeout: 5000 }))?.y, line?.y);
  });
});

vscode.test("Steps follows a light theme", async () => {
  await vscode.configure({ "workbench.colorTheme": "Default Light Modern" });
  await view().locator("body.vscode-light").waitFor();
  await view().getByRole("button", { name: "Forward" }).click();
  await shows(".rule", "mul(s(x), y) =>");
  assert.equal(
    await view()
      .locator("body")
      .evaluate((body) => getComputedStyle(body).backgroundColor),
    "rgb(255, 255, 255)",
  );
});

vscode.test("Steps reaches the normal form, leads to a rule, and says when it is outdated", async () => {
  await vscode.page.keyboard.press("End");
  await shows(".ending", "s(s(s(s(z))))");
  await vscode.page.keyboard.press("Home");
  await view().getByRole("button", { name: "square(x)" }).click();
  await vscode.page.getByText(/^Ln 5, Col \d+ \(24 selected\)$/).waitFor();
  await vscode.page.keyboard.press("End");
  await vscode.page.keyboard.type(" ");
  await shows(".warning", "before your last edits");
  await vscode.run("File: Revert File");
});

vscode.test("text in Steps stays text", async () => {
  await click("lecture.m", "Steps", 1);
  await shows(".replacement .node", '"<img src=x>"');
  await shows(".binding", '"<b>b</b>"');
  assert.equal(await view().locator("main img, main b").count(), 0);
});

vscode.test("the slider goes far into a long trace, whose term is folded", async () => {
  await vscode.configure({});
  await click("lecture.m", "Steps", 2);
  await view().getByRole("slider").fill("2500");
  await shows(".counter", "Step 2,500 of");
  await shows(".node.gap", /[\d,]{5} levels above/);
});

vscode.test("the quick pick changes the engine of Steps and of the lenses", async () => {
  await click("paper/fib.m", "Steps", 0);
  await view().getByRole("button", { name: "tgr (outermost)" }).click();
  for (const name of ["smaran", "original"]) {
    await vscode.page.locator(".quick-input-list .label-name").getByText(name, { exact: true }).click();
  }
  await shows(".engine", "smaran (original)");
  await vscode.lens(/42 steps.*smaran \(original\)/).waitFor();
  await shows(".classes li", "⟨f 3 0⟩*");
  await view().getByRole("button", { name: "Forward" }).click();
  await shows(".classes li.changed", "⟨+ 4 6⟩*");
});

vscode.test("Compare has a row for each engine and strategy", async () => {
  await click("paper/fib.m", "Compare", 1);
  await shows("h1", "fib(10) ⇒ 89");
  await shows("tr", /^tgroriginal[\d.]+354/);
  await shows("tr", /^smaranoriginal[\d.]+22/);
  assert.equal(await view().locator("tbody tr").count(), 16);
});
