import { type CancellationToken, type Progress, ProgressLocation, window } from "vscode";

/** A notification makes a link of `[words](command:…)`, and a column, a file or an error can be named so. */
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
