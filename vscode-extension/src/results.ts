import * as vscode from "vscode";
import { present } from "./logic/present";
import type { Place } from "./logic/protocol";
import { notify, report } from "./notify";
import { ReadOnlyDocuments } from "./readOnly";
import type { Server } from "./server";

/** Runs what the user asks the server for, and shows the answer. */
export class Results implements vscode.Disposable {
  private readonly documents = new ReadOnlyDocuments();

  constructor(private readonly server: Server) {}

  async evaluate(place: Place): Promise<void> {
    const evaluation = await this.server.evaluate(place).catch(report);
    if (!evaluation) return;
    const shown = present(evaluation);
    if (shown.kind === "document") {
      await this.documents.show("lrr-result", shown.title, shown.text);
    } else {
      // Without a button, a notification is folded to one line, which would cut the result off.
      notify(shown.kind, shown.text, { Copy: () => vscode.env.clipboard.writeText(evaluation.result ?? shown.text) });
    }
  }

  async showProof(place: Place): Promise<void> {
    const proof = await this.server.proof(place).catch(report);
    if (proof) await this.documents.show("lrr-proof", proof.title, proof.text);
  }

  dispose(): void {
    this.documents.dispose();
  }
}
