import type { ComponentChildren } from "preact";
import { Icon, TONE_ICONS, type Tone } from "./icon";

/** A centred message for an empty area. */
export function Placeholder({ tone, text, children }: { tone?: Tone; text?: string; children?: ComponentChildren }) {
  return (
    <div class="placeholder" role={tone === "error" ? "alert" : undefined}>
      {tone && <Icon name={TONE_ICONS[tone]} tone={tone} />}
      {text && <p>{text}</p>}
      <div class="actions">{children}</div>
    </div>
  );
}

/** One line that the user should not miss. */
export function Remark({ tone, text, children }: { tone: Tone; text: string; children?: ComponentChildren }) {
  return (
    <div class="remark" role={tone === "error" ? "alert" : undefined}>
      <Icon name={TONE_ICONS[tone]} tone={tone} />
      <span>
        {text} {children}
      </span>
    </div>
  );
}

export function Link({
  onClick,
  title,
  children,
}: {
  onClick(): unknown;
  title?: string;
  children: ComponentChildren;
}) {
  return (
    <button type="button" class="link" title={title} onClick={onClick}>
      {children}
    </button>
  );
}
