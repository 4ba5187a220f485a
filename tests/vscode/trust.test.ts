import assert from "node:assert/strict";
import { eventually, SERVER_WRAPPER, Workbench } from "./workbench";

const vscode = new Workbench({ file: "paper/fib.m", trusted: false, files: { "bin/lrr": SERVER_WRAPPER } });

vscode.test("a workspace's own server runs only once the workspace is trusted", async () => {
  // An absolute path, which nothing but the restriction of the setting keeps out.
  await vscode.configure({ "lrr.server.path": `${vscode.folder}/bin/lrr` });
  await vscode.logIn(vscode.password);
  await vscode.page.getByRole("button", { name: /^No, I don't trust/ }).click();
  await vscode.lens("10946").waitFor();
  await assert.rejects(vscode.read("bin/lrr.ran"), { code: "ENOENT" });

  await vscode.run("Workspaces: Manage Workspace Trust");
  await vscode.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await eventually(() => vscode.read("bin/lrr.ran"));
});
