import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LSPErrorCodes,
  ResponseError,
  State,
} from "vscode-languageclient/node";
import { Client, type Commands } from "./client";
import { locateServer, type Program } from "./logic/locate";
import type {
  Comparison,
  Engine,
  Evaluation,
  Expectation,
  PageRequest,
  Place,
  Proof,
  Step,
  Trace,
} from "./logic/protocol";
import { errorText } from "./logic/text";
import { notify } from "./notify";

export type Status =
  { kind: "starting" } | { kind: "idle" | "busy"; program: Program } | { kind: "stopped"; reason: string };

/** The server's life, from finding its program to restarting it, and the requests made of it. */
export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("LRR", { log: true });
  private readonly statusChanged = new vscode.EventEmitter<Status>();
  readonly onDidChangeStatus = this.statusChanged.event;
  private readonly started = new vscode.EventEmitter<void>();
  readonly onDidStart = this.started.event;

  private client: Client | undefined;
  /** Set while the server runs. */
  private program: Program | undefined;
  private analyzing = false;
  private commandsRunning = 0;
  /** Starts and stops take turns, so that two servers never run at once. */
  private turn = Promise.resolve();
  private readonly subscriptions = vscode.Disposable.from(
    this.log,
    this.statusChanged,
    this.started,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("lrr.server.path")) void this.restart();
      else if (change.affectsConfiguration("lrr") && this.client?.isRunning()) {
        const settings = { lrr: vscode.workspace.getConfiguration().get("lrr") };
        void this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
      }
    }),
  );

  constructor(
    private readonly bundle: string,
    private readonly commands: Commands,
  ) {}

  restart(): Promise<void> {
    return (this.turn = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(errorText(error));
      });
    }));
  }

  /** Answers nothing when the user cancels. */
  async evaluate(place: Place, cancellation?: vscode.CancellationToken): Promise<Evaluation | undefined> {
    return this.execute<Evaluation>("lrr.evaluate", place, cancellation);
  }

  async proof(place: Place): Promise<Proof | undefined> {
    return this.execute<Proof>("lrr.showProof", place);
  }

  async comparison(place: Place): Promise<Comparison | undefined> {
    return this.execute<Comparison>("lrr.compare", place);
  }

  async trace(place: Place): Promise<Trace | undefined> {
    return this.whileBusy((client) => client.sendRequest<Trace>("lrr/trace", place));
  }

  async steps(request: PageRequest): Promise<Step[]> {
    return (await this.ready()).sendRequest("lrr/steps", request);
  }

  async engines(): Promise<Engine[]> {
    return (await this.ready()).sendRequest("lrr/engines");
  }

  async expectations(uri: vscode.Uri): Promise<Expectation[]> {
    return (await this.ready()).sendRequest("lrr/expectations", { uri: uri.toString() });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async execute<T>(command: string, place: Place, token?: vscode.CancellationToken): Promise<T | undefined> {
    const params = { command, arguments: [place] };
    return this.whileBusy((client) => client.sendRequest(ExecuteCommandRequest.type, params, token) as Promise<T>);
  }

  private async whileBusy<T>(request: (client: Client) => Promise<T>): Promise<T | undefined> {
    const client = await this.ready();
    this.commandsRunning++;
    this.announceWork();
    try {
      return await request(client);
    } catch (error) {
      if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled) return undefined;
      throw error;
    } finally {
      this.commandsRunning--;
      this.announceWork();
    }
  }

  private announceWork(): void {
    const { program } = this;
    if (program)
      this.statusChanged.fire({ kind: this.analyzing || this.commandsRunning > 0 ? "busy" : "idle", program });
  }

  private async ready(): Promise<Client> {
    await this.turn;
    if (!this.client?.isRunning())
      throw new Error("The LRR server is not running. Try the command “LRR: Restart Server”.");
    return this.client;
  }

  private async start(): Promise<void> {
    this.statusChanged.fire({ kind: "starting" });
    try {
      const program = await locateServer({
        // The manifest restricts this setting, so an untrusted workspace's value never gets here.
        setting: vscode.workspace.getConfiguration("lrr").get<string | null>("server.path") ?? "",
        workspace: vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
        home: homedir(),
        bundle: this.bundle,
        searchPath: process.env.PATH ?? "",
      });
      this.log.info(`Starting ${program.path} (${program.version})`);
      this.client = this.connect(program);
      await this.client.start();
    } catch (error) {
      const reason = errorText(error);
      this.log.error(reason);
      this.statusChanged.fire({ kind: "stopped", reason });
      notify("error", reason, {
        "Open Settings": () => vscode.commands.executeCommand("workbench.action.openSettings", "lrr.server.path"),
      });
    }
  }

  private connect(program: Program): Client {
    const client = new Client(program.path, this.log, this.commands);
    client.onNotification("lrr/status", ({ busy }: { busy: boolean }) => {
      this.analyzing = busy;
      this.announceWork();
    });
    // The library restarts a server that crashes, so these come more than once.
    client.onDidChangeState(({ newState }) => {
      this.program = newState === State.Running ? program : undefined;
      this.analyzing = false;
      if (newState === State.Running) {
        this.announceWork();
        this.started.fire();
      } else if (newState === State.Starting) {
        this.statusChanged.fire({ kind: "starting" });
      } else {
        this.statusChanged.fire({ kind: "stopped", reason: "The LRR server has stopped." });
      }
    });
    return client;
  }
}
