import type { ComponentChildren } from "preact";
import { type Direction, describeProfile, formatByName } from "../../engine/protocol";
import { counted, formatBytes } from "../format";
import type { FrameState } from "../model/frame-state";
import type { Drawer, Inspector } from "../model/inspector";
import { Icon } from "../parts/icon";
import { Button, Dropdown } from "../toolkit";
import { UdfControls } from "../udf/udf-header";
import { describeDialect } from "./dialect-editor";

export const CALLS: Record<Direction, string> = { pandas: "toPandas()", spark: "createDataFrame()" };

function factsOf({ info, totalRows, partitions }: FrameState): string[] {
  const columns = counted(info.columns.filter(({ index }) => !index).length, "column");
  const pieces = partitions.value.value?.length ?? 1;
  return [
    totalRows.value === undefined ? columns : `${counted(totalRows.value, "row")} × ${columns}`,
    ...(pieces === 1 ? [] : [counted(pieces, info.pieces)]),
    ...(info.bytes === null ? [] : [`${formatBytes(info.bytes)} on disk`]),
    ...(info.streaming ? ["streaming"] : []),
  ];
}

interface DrawerButtonProps {
  inspector: Inspector;
  drawer: Drawer;
  icon: string;
  title: string;
  children?: ComponentChildren;
}

function DrawerButton({ inspector, drawer, children, ...rest }: DrawerButtonProps) {
  return (
    <Button
      {...rest}
      shrinks={drawer === "steps" || drawer === "export"}
      expanded={inspector.drawer.value === drawer}
      onClick={() => inspector.toggleDrawer(drawer)}
    >
      {children}
    </Button>
  );
}

function ConversionControls({ frame }: { frame: FrameState }) {
  const { inspector } = frame;
  const { to, schema, drawer, previewing } = inspector;
  const profile = frame.profile.value.value;
  const choose = (direction: Direction): void => {
    to.value = direction;
    if (drawer.value === "schema") drawer.value = undefined;
  };
  return (
    <>
      <Dropdown
        label="Conversion"
        options={frame.info.directions.map((direction) => [direction, CALLS[direction]] as const)}
        value={frame.to.value}
        onChange={choose}
      />
      {!frame.info.streaming && (
        <Button
          icon="eye"
          title="Preview Conversion"
          pressed={previewing.value}
          onClick={() => inspector.preview(!previewing.value)}
        />
      )}
      {frame.to.value === "spark" && (
        <DrawerButton
          inspector={inspector}
          drawer="schema"
          icon="symbol-structure"
          title="Give createDataFrame() a schema"
        >
          {schema.value === "" ? "No schema" : "With schema"}
        </DrawerButton>
      )}
      <DrawerButton inspector={inspector} drawer="profile" icon="settings" title="Change the profile">
        {profile ? describeProfile(profile) : "Profile"}
        {profile !== undefined && profile.notes.length > 0 && <Icon name="warning" tone="warning" />}
      </DrawerButton>
    </>
  );
}

export function TitleBar({ inspector }: { inspector: Inspector }) {
  const frame = inspector.frame.value;
  const udfTab = inspector.udfTab.value;
  const hasRows = frame !== undefined && !frame.info.streaming;
  const dialect = frame?.dialect.value;
  // If a text file failed to open, changing the dialect may fix it.
  const mayBeText = formatByName(inspector.name) === "csv" || Object.keys(inspector.dialectChoices.value).length > 0;
  const sheet = frame?.info.sheet;
  const isWorkbook = formatByName(inspector.name) === "excel" || inspector.dialectChoices.value.sheet !== undefined;
  const offersSheet = frame
    ? sheet !== undefined
    : isWorkbook && Object.keys(inspector.dialectChoices.value).length > 0;
  const offersDialect = frame
    ? Boolean(dialect)
    : mayBeText && !isWorkbook && inspector.opening.error.value !== undefined;
  return (
    <header class="title-bar">
      <div class="title">
        <h1 class="cut" title={inspector.name}>
          {inspector.name}
        </h1>
        <span class="facts cut">
          {[inspector.place.value, ...(frame && !udfTab ? factsOf(frame) : [])].filter(Boolean).join(" · ")}
        </span>
      </div>
      <div class="actions">
        {offersSheet && (
          <DrawerButton inspector={inspector} drawer="sheet" icon="table" title="Choose the sheet">
            {sheet ? `Sheet: ${sheet.name}` : "Sheet"}
          </DrawerButton>
        )}
        {offersDialect && (
          <DrawerButton inspector={inspector} drawer="dialect" icon="file-text" title="Change how the file is read">
            {dialect ? describeDialect(dialect) : "Dialect"}
          </DrawerButton>
        )}
        {udfTab ? <UdfControls inspector={inspector} /> : frame && <ConversionControls frame={frame} />}
        {hasRows && !udfTab && (
          <DrawerButton inspector={inspector} drawer="steps" icon="list-ordered" title="Repartition, sample or split">
            Steps
          </DrawerButton>
        )}
        {hasRows && (
          <DrawerButton
            inspector={inspector}
            drawer="export"
            icon="export"
            title="Write Parquet, Arrow, CSV or JSON Lines"
          >
            Export
          </DrawerButton>
        )}
      </div>
    </header>
  );
}
