import { describeChange, type UdfResult, type UdfTabView } from "../../engine/protocol";
import { DataTab } from "../data/data-tab";
import { formatCount } from "../format";
import { oneLine } from "../grid/cell-text";
import type { Inspector } from "../model/inspector";
import { CodeBlock } from "../parts/code-block";
import { Placeholder } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { FindingView } from "../tabs/warnings-tab";
import { Tabs } from "../toolkit";
import { Unopened } from "../unopened";
import { ErrorView, QuestionView } from "./stopped";
import { UnitsTab } from "./units-tab";

const CHECKED = { tone: "calm", text: "No warnings in this run." } as const;
const UNCHECKED = {
  tone: "note",
  text: "Runs on Spark are not checked for warnings. Click Run Again to check locally.",
} as const;

interface Props {
  inspector: Inspector;
  result: UdfResult;
}

function SchemaTab({ inspector, result }: Props) {
  // A selection removes most of a wide frame's columns, so added columns are listed first.
  const ranked = result.diff.toSorted((a, b) => Number(a.change === "removed") - Number(b.change === "removed"));
  const [shown, more] = usePaged(ranked);
  return (
    <div class="page">
      <h3>From the input to the result</h3>
      {ranked.length === 0 && <p>The result has the input's schema.</p>}
      <table class="listing schema-diff">
        <tbody>
          {shown.map((change) => {
            const [sign, name, type] = describeChange(change);
            return (
              <tr key={`${change.change} ${change.path}`} data-change={change.change}>
                <td title={change.change}>{sign}</td>
                <th scope="row">{oneLine(name)}</th>
                <td>
                  <code>{oneLine(type)}</code>
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {more}
      {result.code !== null && <h3>The call that was run</h3>}
      {result.code !== null && <CodeBlock code={result.code} what="the call" inspector={inspector} />}
    </div>
  );
}

function Findings({ inspector, result }: Props) {
  return (
    <>
      {result.findings.map((finding) => (
        <FindingView key={`${finding.code} ${finding.message}`} inspector={inspector} finding={finding} />
      ))}
    </>
  );
}

/** The result of a UDF run. Its tabs reuse the names of a frame's tabs, so the selected tab is kept between runs. */
export function UdfPage({ inspector, udfTab }: { inspector: Inspector; udfTab: UdfTabView }) {
  const { answer } = udfTab;
  const { tab } = inspector;
  const frame = inspector.frame.value;
  if (answer?.outcome === "confirm") return <QuestionView inspector={inspector} udfTab={udfTab} question={answer} />;
  if (answer?.error) {
    return (
      <div class="page scrolling">
        <ErrorView inspector={inspector} udfTab={udfTab} error={answer.error} />
        <Findings inspector={inspector} result={answer} />
      </div>
    );
  }
  if (!answer || !frame) return <Unopened inspector={inspector} doing="Running" />;
  const count = answer.findings.length;
  const warnings =
    count === 0 ? (
      <Placeholder {...(udfTab.onSpark ? UNCHECKED : CHECKED)} />
    ) : (
      <div class="page">
        <Findings inspector={inspector} result={answer} />
      </div>
    );
  const tabs = [
    { name: "data", title: "Result", content: <DataTab frame={frame} /> },
    { name: "types", title: "Schema", content: <SchemaTab inspector={inspector} result={answer} /> },
    {
      name: "warnings",
      title: <>Warnings {count > 0 && <span class="badge">{formatCount(count)}</span>}</>,
      content: warnings,
    },
    {
      name: "partitions",
      title: answer.unit === "group" ? "Groups" : "Partitions",
      content: <UnitsTab result={answer} />,
    },
  ] as const;
  return (
    <Tabs
      key={frame.id}
      label="Inspector"
      tabs={tabs}
      active={tab.value}
      onChange={(name) => {
        tab.value = name;
      }}
    />
  );
}
