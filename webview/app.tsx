import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { DataTab } from "./data/data-tab";
import { formatCount } from "./format";
import { DialectEditor } from "./header/dialect-editor";
import { ExportEditor } from "./header/export-editor";
import { Notices } from "./header/notices";
import { ProfileEditor } from "./header/profile-editor";
import { SchemaEditor } from "./header/schema-editor";
import { SheetEditor } from "./header/sheet-editor";
import { TitleBar } from "./header/title-bar";
import { Verdict } from "./header/verdict";
import type { FrameState } from "./model/frame-state";
import type { Inspector, TabName } from "./model/inspector";
import { Icon } from "./parts/icon";
import { Placeholder } from "./parts/messages";
import { StepsBar } from "./steps/steps-bar";
import { StepsEditor } from "./steps/steps-editor";
import { MemoryTab } from "./tabs/memory-tab";
import { PartitionsTab } from "./tabs/partitions-tab";
import { TypesTab } from "./tabs/types-tab";
import { WarningsTab } from "./tabs/warnings-tab";
import { WithReport } from "./tabs/with-report";
import { Tabs } from "./toolkit";
import { UdfVerdict } from "./udf/udf-header";
import { UdfPage } from "./udf/udf-page";
import { Unopened } from "./unopened";

function FrameTabs({ frame }: { frame: FrameState }) {
  const { tab } = frame.inspector;
  // A tab is built when it is first shown and then kept. The grid is always built, because its rows load first.
  const visited = useRef(new Set<TabName>(["data"])).current.add(tab.value);
  const findings = frame.forecasts.report.value?.findings.length ?? 0;
  const warnings = <>Warnings {findings > 0 && <span class="badge">{formatCount(findings)}</span>}</>;
  const ofRows = (content: ComponentChildren): ComponentChildren =>
    frame.info.streaming ? (
      <Placeholder tone="note" text="A streaming frame has a schema, but no rows to read." />
    ) : (
      content
    );
  const tabs = [
    { name: "data", title: "Data", content: ofRows(<DataTab frame={frame} />) },
    { name: "types", title: "Types", content: <WithReport frame={frame} tab={TypesTab} /> },
    { name: "warnings", title: warnings, content: <WithReport frame={frame} tab={WarningsTab} /> },
    { name: "memory", title: "Memory", content: <WithReport frame={frame} tab={MemoryTab} /> },
    { name: "partitions", title: "Partitions", content: ofRows(<PartitionsTab frame={frame} />) },
  ] as const;
  return (
    <Tabs
      label="Inspector"
      tabs={tabs.map((each) => ({ ...each, content: visited.has(each.name) && each.content }))}
      active={tab.value}
      onChange={(name) => {
        tab.value = name;
      }}
    />
  );
}

function Message({ inspector }: { inspector: Inspector }) {
  const message = inspector.message.value;
  return (
    <div role="status">
      {message && (
        <div class="toast">
          <Icon name={message.failed ? "error" : "check"} tone={message.failed ? "error" : "calm"} />
          {message.text}
        </div>
      )}
    </div>
  );
}

export function App({ inspector }: { inspector: Inspector }) {
  const frame = inspector.frame.value;
  const drawer = inspector.drawer.value;
  const udfTab = inspector.udfTab.value;
  return (
    <>
      <TitleBar inspector={inspector} />
      {drawer === "dialect" && <DialectEditor inspector={inspector} />}
      {drawer === "sheet" && <SheetEditor inspector={inspector} />}
      {drawer === "profile" && frame && <ProfileEditor frame={frame} />}
      {drawer === "schema" && frame && <SchemaEditor frame={frame} />}
      {drawer === "steps" && <StepsEditor inspector={inspector} />}
      {drawer === "export" && frame && <ExportEditor key={frame.id} frame={frame} />}
      <StepsBar inspector={inspector} />
      {udfTab ? <UdfVerdict inspector={inspector} udfTab={udfTab} /> : frame && <Verdict frame={frame} />}
      {frame && !udfTab && <Notices frame={frame} />}
      <main>
        {udfTab && <UdfPage inspector={inspector} udfTab={udfTab} />}
        {!udfTab && (frame ? <FrameTabs key={frame.id} frame={frame} /> : <Unopened inspector={inspector} />)}
      </main>
      <Message inspector={inspector} />
    </>
  );
}
