import { useState } from "preact/hooks";
import type { Finding, TypeRow } from "../../engine/protocol";
import { formatCount, formatEstimate, matches } from "../format";
import { oneLine } from "../grid/cell-text";
import { CodeBlock, NoCode } from "../parts/code-block";
import { EFFECTS } from "../parts/effects";
import { Icon } from "../parts/icon";
import { Link } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Button, TextField } from "../toolkit";
import type { TabProps } from "./with-report";

const SYSTEMS = { arrow: "Arrow", spark: "Spark", pandas: "pandas" };

interface Line {
  row: TypeRow;
  /** The names from the column down to this field. */
  path: string[];
  source: number;
}

function linesOf(row: TypeRow, source: number, above: string[] = []): Line[] {
  const path = [...above, row.name];
  return [{ row, path, source }, ...row.fields.flatMap((field) => linesOf(field, source, path))];
}

function isAbout({ field }: Finding, { path }: Line): boolean {
  return field === null ? path.length === 1 : field === path.join(".");
}

function TypeName({ type, hasFields }: { type: string | null; hasFields: boolean }) {
  if (type === null) return <span class="dim">–</span>;
  // The rows below list the nested fields.
  return <code title={type}>{oneLine(hasFields ? type.replace(/<.*>/s, "<…>") : type)}</code>;
}

export function TypesTab({ frame, report }: TabProps) {
  const { inspector, forecasts } = frame;
  const [search, setSearch] = useState("");
  const groups = report.columns.map((column) => linesOf(column, column.source));
  const lines = groups.filter((group) => group.some(({ row }) => matches(row.name, search))).flat();
  const [shown, more] = usePaged(lines, 200);
  // The types stand in the order in which the data passes through them.
  const systems =
    report.to === "pandas" ? (["arrow", "spark", "pandas"] as const) : (["arrow", "pandas", "spark"] as const);
  const { structType, ddl, pandasDtypes, conversion } = report.snippets;
  const copies = { StructType: structType, DDL: ddl, "pandas dtypes": pandasDtypes };

  return (
    <>
      <div class="actions">
        <TextField
          label="Find a column or field"
          placeholder="Find a column or field"
          icon="search"
          value={search}
          onInput={setSearch}
        />
        <span class="grow" />
        {Object.entries(copies).map(([what, code]) => (
          <Button
            key={what}
            icon="copy"
            disabled={code === null}
            onClick={() => code !== null && inspector.copy(code, `as ${what}`)}
          >
            Copy as {what}
          </Button>
        ))}
      </div>
      <table class="listing types">
        <thead>
          <tr>
            <th scope="col">Column</th>
            {systems.map((system) => (
              <th scope="col" key={system}>
                {SYSTEMS[system]}
                {system === report.to && <span class="dim"> (result)</span>}
              </th>
            ))}
            <th scope="col" class="figure">
              Nulls
            </th>
            <th scope="col">Warnings</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((line) => {
            const { row, path, source } = line;
            const column = forecasts.columns.value.get(source);
            const nulls = path.length === 1 ? column?.forecast.nulls : undefined;
            const estimate = column && forecasts.bounds.value?.nulls[report.columns.indexOf(column.forecast)];
            const unknown = estimate ? formatEstimate(estimate) : <span class="dim">unknown</span>;
            return (
              <tr key={JSON.stringify([source, path])} data-nested={path.length > 1 || undefined}>
                <th scope="row" style={{ "--depth": path.length - 1 }}>
                  {oneLine(row.name)}
                </th>
                {systems.map((system) => (
                  <td key={system}>
                    <TypeName type={row[system]} hasFields={row.fields.length > 0} />
                  </td>
                ))}
                <td class="figure">{nulls === null ? unknown : nulls !== undefined && formatCount(nulls)}</td>
                <td>
                  {column?.findings
                    .filter((finding) => isAbout(finding, line))
                    .map((finding) => (
                      <div class="remark" key={finding.message}>
                        <Icon name={EFFECTS[finding.effect].icon} tone={EFFECTS[finding.effect].tone} />
                        <Link onClick={() => inspector.showWarnings(finding.column)}>{finding.title}</Link>
                      </div>
                    ))}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {lines.length === 0 && search !== "" && <p class="dim">No column or field has that name.</p>}
      {more}
      <h3>Code for this conversion{inspector.steps.value.length > 0 && ", without the steps"}</h3>
      {conversion !== null && <CodeBlock code={conversion} what="the conversion" inspector={inspector} />}
      <NoCode reason={report.snippets.noCode} />
    </>
  );
}
