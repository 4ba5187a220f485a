import * as vscode from "vscode";

const SCHEME = "lrr";

/** Texts shown in read-only editors, each kept until its document closes. */
export class ReadOnlyDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private shown = 0;
  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri, isClosed }) => {
      // A change of language also fires this event.
      if (uri.scheme === SCHEME && isClosed) this.texts.delete(uri.query);
    }),
  );

  async show(language: string, title: string, text: string): Promise<void> {
    const key = String(++this.shown);
    this.texts.set(key, text);
    // The tab shows the path's last part, so a slash in the title becomes a look-alike.
    const uri = vscode.Uri.from({ scheme: SCHEME, path: title.replaceAll("/", "∕").replaceAll("\\", "∖"), query: key });
    const document = await vscode.languages.setTextDocumentLanguage(
      await vscode.workspace.openTextDocument(uri),
      language,
    );
    await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
