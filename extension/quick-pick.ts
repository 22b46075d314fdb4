import { type QuickPickItem, QuickPickItemKind } from "vscode";

export function section<Item extends QuickPickItem>(label: string, items: Item[]): (Item | QuickPickItem)[] {
  return items.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...items] : [];
}

/** A quick pick makes an icon of `$(name)`, and a column or a file can be named so. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}
