import assert from "node:assert/strict";
import { eventually, Workbench } from "./workbench";

const vscode = new Workbench({ file: "lecture.m", trusted: true });

const view = () => vscode.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
const shows = (selector: string, text: string | RegExp) =>
  view().locator(selector, { hasText: text }).first().waitFor();

/** Clicks a lens beside a result. A file that is opened again shows its old lenses first, which are no links. */
async function click(file: string, lens: string, result: string): Promise<void> {
  await vscode.open(file);
  await vscode.page
    .locator(".codelens-decoration:visible", { hasText: result })
    .locator("a", { hasText: new RegExp(`^${lens}$`) })
    .click();
}

vscode.test("Steps draws a shared term and marks the rule in the source", async () => {
  await vscode.logIn(vscode.password);
  await vscode.lens("Steps").waitFor();
  await vscode.run("View: Toggle Primary Side Bar Visibility");
  await click("lecture.m", "Steps", "in 12 steps");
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
  await vscode.page.getByText(/^Ln 4, Col \d+ \(24 selected\)$/).waitFor();
  await vscode.page.keyboard.press("End");
  await vscode.page.keyboard.type(" ");
  await shows(".warning", "before your last edits");
  await vscode.run("File: Revert File");
});

vscode.test("text in Steps stays text", async () => {
  await click("extremes.m", "Steps", "in 1 step");
  await shows(".replacement .node", '"<img src=x>"');
  await shows(".binding", '"<b>b</b>"');
  assert.equal(await view().locator("main img, main b").count(), 0);
});

vscode.test("Steps does not scroll the source sideways to a long rule", async () => {
  await click("wide.m", "Steps", "in 1 step");
  await vscode.editor("wide.m").locator('.view-overlays [class*="TextEditorDecorationType"]').waitFor();
  const frame = await vscode.editor("wide.m").locator(".editor-scrollable").boundingBox();
  const line = await vscode.line("wide.m", "eval").boundingBox();
  assert.ok(frame && line);
  assert.equal(line.x, frame.x);
});

vscode.test("the slider goes far into a long trace, whose term is folded", async () => {
  await vscode.configure({});
  await click("extremes.m", "Steps", "in 3,001 steps");
  await view().getByRole("slider").fill("2500");
  await shows(".counter", "Step 2,500 of");
  await shows(".node.gap", /[\d,]{5} levels above/);
});

vscode.test("the quick pick changes the engine of Steps and of the lenses", async () => {
  await click("paper/fib.m", "Steps", "in 6 steps");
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
  await click("paper/fib.m", "Compare", "89 in");
  await shows("h1", "fib(10) ⇒ 89");
  await shows("tr", /^tgroriginal[\d.]+354/);
  await shows("tr", /^smaranoriginal[\d.]+22/);
  assert.equal(await view().locator("tbody tr").count(), 16);
});

vscode.test("Compare fits between an editor and the side bar", async () => {
  await vscode.run("View: Toggle Primary Side Bar Visibility");
  await eventually(async () => {
    const [needed, width] = await view()
      .locator("html")
      .evaluate((page) => [page.scrollWidth, page.clientWidth] as const);
    assert.ok(width < 500 && needed <= width, `${String(needed)} of ${String(width)} pixels`);
  });
});
