import { type QuickPickItem, QuickPickItemKind } from "vscode";

export function section<Item extends QuickPickItem>(label: string, items: Item[]): (Item | QuickPickItem)[] {
  return items.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...items] : [];
}

/** Quick picks turn `$(name)` into an icon. A column name or file name could contain that. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}
