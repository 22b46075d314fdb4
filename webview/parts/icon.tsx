export type Tone = "calm" | "note" | "warning" | "error";

export const TONE_ICONS: Record<Tone, string> = { calm: "pass", note: "info", warning: "warning", error: "error" };

/** One of VS Code's codicons. It is decoration: the words beside it carry the meaning. */
export function Icon({ name, tone }: { name: string; tone?: Tone }) {
  return <span class={`codicon codicon-${name}`} data-tone={tone} aria-hidden="true" />;
}
