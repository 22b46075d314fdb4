import type { Inspector } from "../model/inspector";
import { CodeBlock } from "../parts/code-block";

/** The code that reads the file as it is shown. */
export function ReadCalls({ inspector }: { inspector: Inspector }) {
  const { sparkRead, pandasRead } = inspector.frame.value?.forecasts.report.value?.snippets ?? {};
  return (
    <div class="read-calls">
      {Object.entries({ Spark: sparkRead, pandas: pandasRead }).map(([library, code]) => (
        <div key={library}>
          <h3>Read it in {library}</h3>
          {code ? (
            <CodeBlock code={code} what={`the ${library} read`} inspector={inspector} />
          ) : (
            <p class="dim">Not known yet.</p>
          )}
        </div>
      ))}
    </div>
  );
}
