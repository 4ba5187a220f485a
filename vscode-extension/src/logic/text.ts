// VS Code finds markup in strings that look plain. These keep a user's text as it was written.

/** Notifications make a link, even to a command, of `[label](target)`, and have no escape for it. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** Lenses, tree items and the status bar draw `$(name)` as an icon, and `$` is a name in LRR. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, "\\$&");
}

/** The text on one line of at most `width` characters. */
export function shorten(text: string, width: number): string {
  const line = text.trim().replace(/\s*[\r\n]\s*/g, " ");
  const characters = Array.from(line.slice(0, 2 * width + 2));
  return characters.length <= width ? line : `${characters.slice(0, width - 1).join("")}…`;
}

export function errorText(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
