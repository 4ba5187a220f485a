import * as vscode from "vscode";
import type { Named } from "./logic/protocol";
import type { Server } from "./server";
import { showWithServedDocuments } from "./status";

const DEFAULT_STRATEGY: Named = { name: "default", summary: "The engine's fastest" };

function chosen(): { engine: string; strategy: string } {
  const settings = vscode.workspace.getConfiguration("lrr");
  return { engine: settings.get("engine", "auto"), strategy: settings.get("strategy", DEFAULT_STRATEGY.name) };
}

/** Asks for an engine and its strategy, and writes them into the settings. Answers whether the user went through. */
export async function chooseEngine(server: Server): Promise<boolean> {
  const now = chosen();
  const engine = await pick("Engine", await server.engines(), now.engine);
  if (!engine) return false;
  const strategy =
    engine.strategies.length > 1
      ? await pick(`Strategy of ${engine.name}`, [DEFAULT_STRATEGY, ...engine.strategies], now.strategy)
      : DEFAULT_STRATEGY;
  if (!strategy) return false;

  const settings = vscode.workspace.getConfiguration("lrr");
  const isLocal = ["engine", "strategy"].some((key) => settings.inspect(key)?.workspaceValue !== undefined);
  const target = isLocal ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global;
  // In this order, the server never sees an engine with a strategy that it lacks.
  await settings.update("strategy", isLocal ? DEFAULT_STRATEGY.name : undefined, target);
  await settings.update("engine", engine.name, target);
  if (strategy !== DEFAULT_STRATEGY) await settings.update("strategy", strategy.name, target);
  return true;
}

async function pick<T extends Named>(title: string, all: T[], current: string): Promise<T | undefined> {
  const items = all.map((value) => ({
    value,
    label: value.name,
    description: value.summary,
    iconPath: new vscode.ThemeIcon(value.name === current ? "check" : "blank"),
  }));
  return (await vscode.window.showQuickPick(items, { title }))?.value;
}

/** Names the engine in the status bar while an LRR document is in front. */
export function showEngine(): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("engine", vscode.StatusBarAlignment.Right, 101);
  item.name = "LRR Engine";
  item.tooltip = "Choose the engine and strategy";
  item.command = "lrr.chooseEngine";
  const draw = (): void => {
    const { engine, strategy } = chosen();
    item.text = `$(beaker) ${engine}${strategy === DEFAULT_STRATEGY.name ? "" : ` (${strategy})`}`;
  };
  draw();
  return vscode.Disposable.from(showWithServedDocuments(item), vscode.workspace.onDidChangeConfiguration(draw));
}
