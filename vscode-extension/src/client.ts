import type * as vscode from "vscode";
import {
  type InitializeParams,
  LanguageClient,
  MessageType,
  type Middleware,
  RevealOutputChannelOn,
  ShowMessageNotification,
  State,
  WorkDoneProgressCancelNotification,
} from "vscode-languageclient/node";
import { servedDocuments } from "./languages";
import type { Place } from "./logic/protocol";
import { withoutIcons } from "./logic/text";
import { notify } from "./notify";
import { ProgressNotifications } from "./progress";

/** The server's commands whose answers the extension shows, by name. */
export type Commands = Record<string, (place: Place) => Promise<void>>;

/** The language client for one server program. */
export class Client extends LanguageClient {
  constructor(program: string, log: vscode.LogOutputChannel, commands: Commands) {
    const progress = new ProgressNotifications();
    const middleware: Middleware = {
      executeCommand: (command, args, next): unknown => commands[command]?.(args[0] as Place) ?? next(command, args),
      provideCodeLenses: async (document, token, next) => (await next(document, token))?.map(plainLens),
      resolveCodeLens: async (lens, token, next) => {
        const resolved = await next(lens, token);
        return resolved && plainLens(resolved);
      },
      handleWorkDoneProgress: (token, step, next) => {
        if (step.kind === "begin" && step.cancellable) {
          progress.begin(
            token,
            step.title,
            () => void this.sendNotification(WorkDoneProgressCancelNotification.type, { token }),
          );
          return;
        }
        if (step.kind === "end") progress.end(token);
        next(token, step);
      },
    };
    super(
      "lrr",
      "LRR",
      { command: program, args: ["lsp"] },
      {
        documentSelector: servedDocuments,
        initializationOptions: { showsResults: true },
        outputChannel: log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware,
      },
    );
    this.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) progress.endAll();
    });
    this.onNotification(ShowMessageNotification.type, ({ type, message }) => {
      notify(type === MessageType.Error ? "error" : type === MessageType.Warning ? "warning" : "information", message);
    });
  }

  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { lrrStatus: true };
  }
}

function plainLens(lens: vscode.CodeLens): vscode.CodeLens {
  if (lens.command) lens.command.title = withoutIcons(lens.command.title);
  return lens;
}
