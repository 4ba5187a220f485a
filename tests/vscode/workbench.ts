// Real VS Code: code-server with the packaged extension, driven in Chromium.
// Everything here waits for a condition and never for a time, so a slow machine only takes longer.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SCREENSHOTS = path.join(ROOT, "target/screenshots");

/** How long to wait for a condition. It drops once a test has failed, so that a broken run ends soon. */
let patience = 180_000;

const CHROMIUM_OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** A server for a workspace's bin/lrr: it leaves the mark bin/lrr.ran, and runs the bundled one. */
export const SERVER_WRAPPER = `#!/bin/sh
touch "$0.ran"
exec "$(dirname "$0")"/../../extensions/lrr.lrr-*/dist/lrr "$@"
`;

interface Options {
  /** The file that is open at the start. */
  file: string;
  trusted: boolean;
  /** Files to put into the workspace, besides the examples and the fixtures. */
  files?: Record<string, string>;
}

/** One window for all the tests of a file, on a fresh workspace. It starts at the login page. */
export class Workbench {
  page!: Page;
  password = "";
  folder = "";
  private state = "";
  private server?: ChildProcess;
  private browser?: Browser;

  constructor(options: Options) {
    before(() => this.start(options));
    after(() => this.stop());
    // The server has a process group of its own, which Ctrl+C does not reach.
    process.once("exit", () => this.kill());
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));
  }

  /** A test that leaves a screenshot in target/screenshots, whether it passes or not. */
  test(name: string, body: () => Promise<void>): void {
    test(name, async () => {
      try {
        await body();
      } catch (error) {
        patience = 20_000;
        this.page.setDefaultTimeout(patience);
        throw error;
      } finally {
        const file = path.join(SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`);
        await this.page.screenshot({ path: file, animations: "disabled" });
      }
    });
  }

  async logIn(password: string): Promise<void> {
    await this.page.locator("input[type=password]").fill(password);
    await this.page.keyboard.press("Enter");
  }

  /** Runs a command of the palette. */
  async run(command: string): Promise<void> {
    await this.pick(`>${command}`, command);
  }

  /** Opens a file as the only editor, in a window without notifications. */
  async open(file: string): Promise<void> {
    await this.run("View: Close All Editors");
    await this.run("Notifications: Clear All Notifications");
    await this.openAlso(file);
  }

  /** Opens a file, or brings it to the front. */
  async openAlso(file: string): Promise<void> {
    await this.pick(path.join(this.folder, file), path.basename(file));
    await this.editor(file).locator(".view-line").first().waitFor();
  }

  editor(file: string): Locator {
    return this.page.locator(`.monaco-editor[data-uri$="/${file}"]`);
  }

  /** The editor of a result or a proof. */
  get readOnlyEditor(): Locator {
    return this.page.locator('.monaco-editor[data-uri^="lrr:"]');
  }

  line(file: string, text: string): Locator {
    return this.editor(file).locator(".view-line", { hasText: text }).first();
  }

  lens(text: string | RegExp): Locator {
    return this.page.locator(".codelens-decoration a:visible", { hasText: text }).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  language(name: string): Locator {
    return this.page.locator('[id="status.editor.mode"]').getByText(name, { exact: true });
  }

  get status(): Locator {
    return this.page.locator('[id="lrr.lrr.status"]');
  }

  /** Moves the mouse to the first `word` of a line. */
  private async pointAt(line: Locator, word: string): Promise<void> {
    const { x, y } = await line.evaluate((element, wanted) => {
      let offset = element.textContent.replaceAll("\u00a0", " ").indexOf(wanted);
      const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode() as Text | null; node; node = walker.nextNode() as Text | null) {
        if (offset < node.length) {
          const range = document.createRange();
          range.setStart(node, offset);
          range.setEnd(node, offset + 1);
          const box = range.getBoundingClientRect();
          return { x: box.x + box.width / 3, y: box.y + box.height / 2 };
        }
        offset -= node.length;
      }
      throw new Error(`no ${wanted} in ${element.textContent}`);
    }, word);
    await this.page.mouse.move(x, y, { steps: 2 });
  }

  /** Puts the cursor before the first `text` of the file in front. */
  async goTo(file: string, text: string): Promise<void> {
    const content = await this.read(file);
    const lines = content.slice(0, content.indexOf(text)).split("\n");
    const [line, column] = [String(lines.length), String((lines.at(-1) ?? "").length + 1)];
    await this.pick(`:${line}:${column}`, `Go to line ${line} and character ${column}.`);
    await this.page.getByText(`Ln ${line}, Col ${column}`, { exact: true }).waitFor();
  }

  /** Points at a word until its hover holds `text`. A redraw closes a hover, so it may take several tries. */
  async hover(line: Locator, word: string, text: string | RegExp): Promise<void> {
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.page.locator(".monaco-hover:visible").waitFor({ state: "hidden", timeout: 5000 });
      await this.pointAt(line, word);
      await this.page.locator(".monaco-hover:visible", { hasText: text }).waitFor({ timeout: 5000 });
    });
  }

  read(file: string): Promise<string> {
    return readFile(path.join(this.folder, file), "utf8");
  }

  /** Changes a file as another program would. */
  async write(file: string, text: string): Promise<void> {
    await mkdir(path.dirname(path.join(this.folder, file)), { recursive: true });
    await writeFile(path.join(this.folder, file), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }

  async configure(settings: Record<string, unknown>): Promise<void> {
    // Steps alone decide what a lens shows, however slow the machine.
    await this.write(".vscode/settings.json", JSON.stringify({ "lrr.automatic.milliseconds": 60_000, ...settings }));
  }

  /** An editor that opens late takes the focus and so closes the palette, hence the retries. */
  private async pick(query: string, label: string): Promise<void> {
    await eventually(async () => {
      const timeout = 5000;
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(query, { timeout });
      const row = this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true });
      await row.first().click({ timeout });
    });
  }

  private async start({ file, trusted, files = {} }: Options): Promise<void> {
    this.state = await mkdtemp(path.join(tmpdir(), "lrr-vscode-"));
    this.folder = path.join(this.state, "examples");
    await cp(path.join(ROOT, "examples"), this.folder, { recursive: true });
    await cp(path.join(ROOT, "tests/vscode/fixtures"), this.folder, { recursive: true });
    await this.configure({});
    for (const [name, text] of Object.entries(files)) await this.write(name, text);

    const args = [this.state, this.folder, file, ...(trusted ? ["--disable-workspace-trust"] : [])];
    const server = spawn(path.join(ROOT, "scripts/code-server/serve"), args, {
      detached: true,
      stdio: ["ignore", "pipe", "inherit"],
    });
    this.server = server;
    for await (const line of createInterface(server.stdout)) {
      const [address = "", password = ""] = line.split(" ");
      this.password = password;
      this.browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: CHROMIUM_OFFLINE });
      this.page = await this.browser.newPage({ viewport: { width: 1280, height: 900 } });
      this.page.setDefaultTimeout(patience);
      await this.page.goto(address);
      return;
    }
    throw new Error("code-server did not start");
  }

  private async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server && this.kill()) await once(this.server, "exit");
    await rm(this.state, { recursive: true, force: true, maxRetries: 5 });
  }

  private kill(): boolean {
    const { pid, exitCode, signalCode } = this.server ?? {};
    return pid !== undefined && exitCode === null && signalCode === null && process.kill(-pid, "SIGKILL");
  }
}

/** Repeats an attempt until it does not throw. */
export async function eventually(attempt: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(100);
    }
  }
}
