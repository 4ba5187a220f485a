import assert from "node:assert/strict";
import * as path from "node:path";
import { test, type TestContext } from "node:test";
import { locateServer, type Search } from "../src/logic/locate";
import { folderOf } from "./folder";

/** Searches a machine whose every server prints, as its version, where it is. */
async function found(context: TestContext, change: (root: string) => Partial<Search>): Promise<string> {
  const places = ["bundle", "path", "home", "workspace"];
  const root = folderOf(context, {
    ...Object.fromEntries(places.map((place) => [`${place}/lrr`, `#!/bin/sh\necho lrr ${place}\n`])),
    "broken/lrr": "#!/bin/sh\necho 'no such libc' >&2\nexit 1\n",
    "other/lrr": "#!/bin/sh\necho hello\n",
  });
  const program = await locateServer({
    setting: "",
    workspace: `${root}/workspace`,
    home: `${root}/home`,
    bundle: `${root}/bundle`,
    searchPath: `${root}/empty:${root}/path`,
    ...change(root),
  });
  return program.version.replace("lrr ", "");
}

test("the setting comes first, then the bundle, then the PATH", async (context) => {
  assert.equal(await found(context, (root) => ({ setting: `${root}/home/lrr` })), "home");
  assert.equal(await found(context, () => ({})), "bundle");
  assert.equal(await found(context, (root) => ({ bundle: `${root}/empty` })), "path");
});

test("a setting may be a name, or start at home or in the workspace", async (context) => {
  const places = { lrr: "path", "~/lrr": "home", "./lrr": "workspace", "${workspaceFolder}/lrr": "workspace" };
  for (const [setting, place] of Object.entries(places)) {
    assert.equal(await found(context, () => ({ setting })), place);
  }
});

test("a bundled server that does not run gives way to the PATH's", async (context) => {
  assert.equal(await found(context, (root) => ({ bundle: `${root}/broken` })), "path");
});

test("a wrong setting is reported, and no other server is taken", async (context) => {
  await assert.rejects(
    found(context, () => ({ setting: "./nothing" })),
    /lrr\.server\.path is "\.\/nothing", but there is no such program/,
  );
  await assert.rejects(
    found(context, () => ({ setting: "../broken/lrr" })),
    /broken\/lrr does not run as the LRR server: .*no such libc/,
  );
  await assert.rejects(
    found(context, () => ({ setting: "../other/lrr" })),
    /it is another program/,
  );
});

test("without a trusted workspace, no relative path is followed", async (context) => {
  const relative = (root: string, file: string): string => path.relative(".", `${root}/${file}`);
  await assert.rejects(
    found(context, (root) => ({ setting: relative(root, "workspace/lrr"), workspace: undefined })),
    /no such program/,
  );
  await assert.rejects(
    found(context, (root) => ({ bundle: `${root}/empty`, searchPath: relative(root, "workspace") })),
    /not found in this extension or on the PATH\. Install lrr, or set lrr\.server\.path/,
  );
});
