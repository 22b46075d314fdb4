import { type CancellationToken, type Progress, ProgressLocation, window } from "vscode";

/** Notifications turn `[words](command:…)` into a link. A column name, file name or error could contain that. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** Runs work under a notification that can cancel it. */
export function withCancellableProgress<Result>(
  title: string,
  work: (progress: Progress<{ increment?: number }>, token: CancellationToken) => Promise<Result>,
): Thenable<Result> {
  const options = { location: ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
  return window.withProgress(options, work);
}
