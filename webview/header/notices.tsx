import { Fragment } from "preact";
import type { FrameState } from "../model/frame-state";
import { Link, Remark } from "../parts/messages";
import { usePaged } from "../parts/paged";

/** What the user should know of how the source was read. */
export function Notices({ frame }: { frame: FrameState }) {
  const notices = frame.reading.value.value?.notices ?? [];
  const warningsFirst = notices.toSorted((a, b) => Number(b.severity === "warning") - Number(a.severity === "warning"));
  const [shown, more] = usePaged(warningsFirst, 3);
  if (notices.length === 0) return null;
  return (
    <section class="notices" aria-label="Notices">
      {shown.map(({ code, severity, message, filter, alternatives = [] }) => (
        <Remark key={message} tone={severity === "warning" ? "warning" : "note"} text={message}>
          {filter && (
            <Link onClick={() => frame.showRows({ filter, label: code.replaceAll("-", " ") })}>Show these rows</Link>
          )}
          {alternatives.map(({ label, options }, place) => (
            <Fragment key={label}>
              {(filter || place > 0) && " · "}
              <Link onClick={() => frame.inspector.reopenWith(options)}>{label}</Link>
            </Fragment>
          ))}
        </Remark>
      ))}
      {more}
    </section>
  );
}
