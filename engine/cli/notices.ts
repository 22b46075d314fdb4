import type { Frame, Notice } from "../frames/frame";

export type PlainNotice = Pick<Notice, "code" | "severity" | "message">;

/** A frame's notices, without what only the inspector can act on. */
export function noticesOf(frame: Frame): PlainNotice[] {
  return frame.notices().map(({ code, severity, message }) => ({ code, severity, message }));
}

export function noticeLine({ severity, message }: PlainNotice): string {
  return `${severity === "info" ? "Note" : "Warning"}: ${message}`;
}
