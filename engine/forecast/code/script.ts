import type { FileSchema, FrameSchema } from "../../schema/frame-schema";
import { ARROW_KEY, combine, cureOf } from "./combine";
import { type Scene, toPandasLines, toSparkLines } from "./conversion-call";
import type { Fix } from "./fix";
import { confLine, withImports } from "./python";
import {
  directToPandas,
  directToSpark,
  pandasReadCall,
  pandasTextOptions,
  sparkRead,
  sparkTextOptions,
} from "./read-calls";

export function fileOf(schema: FrameSchema): FileSchema | undefined {
  return schema.origin === "spark" || schema.origin === "pandas" ? undefined : schema;
}

function textOptions(fix: Fix, { request, conversion }: Scene): Record<string, string> {
  const columns = conversion.pandasColumns;
  if (![fix.readAsText, fix.readAsIntegers].some((sources) => sources?.length)) return {};
  if (request.to === "spark") return pandasTextOptions(fix, columns);
  return sparkTextOptions(
    fix,
    columns.map(({ spark, values }) => ({ type: spark, values })),
  );
}

function linesOf(fix: Fix, scene: Scene, withRead: boolean): string[] {
  const { schema, to, profile, variable = to === "pandas" ? "df" : "pdf" } = scene.request;
  const file = fileOf(schema);
  if (fix.direct && file) return to === "pandas" ? directToPandas(file) : directToSpark(file, fix, profile);
  const options = { ...fix.readOptions, ...textOptions(fix, scene) };
  const rereads =
    file &&
    (withRead || Object.keys(options).length > 0 || Object.keys(fix.conf ?? {}).some((key) => key !== ARROW_KEY));
  const readOf = (source: FileSchema): string[] =>
    to === "pandas"
      ? sparkRead(source, profile, options, variable)
      : [`${variable} = ${pandasReadCall(source, options)}`];
  const read = rereads ? readOf(file) : [];
  const filter = fix.filter ? [`${variable} = ${variable}${fix.filter}`] : [];
  return [...read, ...filter, ...(to === "pandas" ? toPandasLines(fix, variable) : toSparkLines(fix, variable, scene))];
}

/** Python that converts the frame with these fixes, and with whatever they need in order to work. */
export function writeScript(fixes: readonly Fix[], scene: Scene, withRead = false): string {
  const own = [...fixes, ...scene.required];
  const forArrow = own.some((fix) => fix.needsArrow) ? scene.arrowFixes() : [];
  const fix = combine([...own, ...forArrow]);
  const direct = fix.direct && fileOf(scene.request.schema);
  const conf = direct ? (fix.conf ?? {}) : cureOf(fix, scene.request.profile).conf;
  return withImports([
    ...(fix.remark ? [`# ${fix.remark}`] : []),
    ...Object.entries(conf).map(([key, value]) => confLine(key, value)),
    ...linesOf(fix, scene, withRead),
  ]);
}
