import { type Direction, describeProfile } from "../../engine/protocol";
import { counted, formatBytes } from "../format";
import type { FrameModel } from "../model/frame-model";
import type { Inspector } from "../model/inspector";
import { Icon } from "../parts/icon";
import { Button, Dropdown } from "../toolkit";
import { describeDialect } from "./dialect-editor";

export const CALLS: Record<Direction, string> = { pandas: "toPandas()", spark: "createDataFrame()" };

function factsOf({ info, totalRows, partitions }: FrameModel): string[] {
  const columns = counted(info.columns.length, "column");
  const files = partitions.value.value?.length ?? 1;
  return [
    totalRows.value === undefined ? columns : `${counted(totalRows.value, "row")} × ${columns}`,
    ...(files === 1 ? [] : [counted(files, "file")]),
    ...(info.bytes === null ? [] : [`${formatBytes(info.bytes)} on disk`]),
  ];
}

function ConversionControls({ frame }: { frame: FrameModel }) {
  const { inspector } = frame;
  const { to, schema, drawer } = inspector;
  const profile = frame.profile.value.value;
  const choose = (direction: Direction): void => {
    to.value = direction;
    if (drawer.value === "schema") drawer.value = undefined;
  };
  return (
    <>
      <Dropdown
        label="Conversion"
        options={Object.entries(CALLS) as [Direction, string][]}
        value={to.value}
        onChange={choose}
      />
      {to.value === "spark" && (
        <Button
          icon="symbol-structure"
          title="Give createDataFrame() a schema"
          expanded={drawer.value === "schema"}
          onClick={() => inspector.toggleDrawer("schema")}
        >
          {schema.value === "" ? "No schema" : "With schema"}
        </Button>
      )}
      <Button
        icon="settings"
        title="Change the profile"
        expanded={drawer.value === "profile"}
        onClick={() => inspector.toggleDrawer("profile")}
      >
        {profile ? describeProfile(profile) : "Profile"}
        {profile !== undefined && profile.notes.length > 0 && <Icon name="warning" tone="warning" />}
      </Button>
    </>
  );
}

export function TitleBar({ inspector }: { inspector: Inspector }) {
  const frame = inspector.frame.value;
  const dialect = frame?.dialect.value;
  // Where a text file did not open, its dialect may be the cure.
  const mayBeText = /\.[ct]sv(\.gz)?$/i.test(inspector.name) || Object.keys(inspector.dialectChoices.value).length > 0;
  const offersDialect = frame ? Boolean(dialect) : mayBeText && inspector.opening.error.value !== undefined;
  return (
    <header class="title-bar">
      <div class="title">
        <h1 class="cut">{inspector.name}</h1>
        {frame && <span class="facts cut">{factsOf(frame).join(" · ")}</span>}
      </div>
      <div class="actions">
        {offersDialect && (
          <Button
            icon="file-text"
            title="Change how the file is read"
            expanded={inspector.drawer.value === "dialect"}
            onClick={() => inspector.toggleDrawer("dialect")}
          >
            {dialect ? describeDialect(dialect) : "Dialect"}
          </Button>
        )}
        {frame && <ConversionControls frame={frame} />}
      </div>
    </header>
  );
}
