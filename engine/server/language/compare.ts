import { basename } from "node:path";
import type { FrameView } from "../../analysis/core/shape";
import { namedFrames } from "../../analysis/frames";
import { placeAt } from "../../analysis/lines";
import { machineZone } from "../../environment/machine-zone";
import { InputError } from "../../errors";
import { declaredType, modelOf } from "../../forecast/formats/registry";
import { resolveProfile } from "../../forecast/profile";
import { readInPandas, readInSpark } from "../../forecast/read/standalone";
import type { Comparand, FrameChoice } from "../../protocol";
import { arrowDiffField, type DiffField, diffSchemas, pandasDiffField, sparkDiffField } from "../../schema/diff";
import type { FileSchema } from "../../schema/frame-schema";
import type { Settings } from "../settings";
import type { Analysed, Analyses } from "./analyses";
import { aligned, diffLines, fieldsOf, KIND_NAMES, oneLine } from "./text";

/** "Compare Schemas". */

interface Side {
  title: string;
  fields: DiffField[];
  complete: boolean;
}

export function frameChoices({ unit, analysis }: Analysed): FrameChoice[] {
  return namedFrames(analysis).map(({ name, kind, statement }, index) => {
    const { line, cell } = placeAt(statement.source, statement.start);
    const description = `${KIND_NAMES[kind]}, line ${line + 1}${cell === undefined ? "" : ` of code cell ${cell}`}`;
    return { name, description, comparand: { uri: unit.uri, frame: index } };
  });
}

async function frameSide(
  comparand: Comparand,
  analyses: Analyses,
): Promise<(Side & { kind: FrameView["kind"] }) | undefined> {
  if ("path" in comparand) return undefined;
  const result = await analyses.of(comparand.uri);
  const [frame, choice] = result
    ? [namedFrames(result.analysis)[comparand.frame], frameChoices(result)[comparand.frame]]
    : [];
  if (!frame || !choice)
    throw new InputError("The code has changed, and that frame no longer exists. Choose it again.");
  return {
    title: `${choice.name} (${choice.description})`,
    fields: fieldsOf(frame.view),
    complete: frame.view.shape.complete,
    kind: frame.kind,
  };
}

/** A file compared with a frame gets the types that the frame's library would read. Two typed files keep their own. */
async function fileSides(
  paths: readonly string[],
  beside: FrameView["kind"] | undefined,
  settings: Settings,
): Promise<Side[]> {
  const [{ openFrame }, { ForecastRunner }] = await Promise.all([
    import("../../frames/open"),
    import("../../frames/forecast-runner"),
  ]);
  const opened = await Promise.allSettled(paths.map((path) => openFrame(path)));
  const frames = opened.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
  try {
    for (const each of opened) if (each.status === "rejected") throw each.reason;
    const stored = beside === undefined && frames.every(({ schema }) => modelOf(schema).types === "declared");
    const sides = frames.map(async (frame): Promise<Side> => {
      const schema = frame.schema as FileSchema;
      const side = (how: string, fields: DiffField[]): Side => ({
        title: `${basename(schema.path)} (${how})`,
        fields,
        complete: true,
      });
      if (stored) {
        return side(
          "as stored",
          schema.columns.map(({ name }, place) =>
            arrowDiffField(name, declaredType(schema, place) ?? { kind: "null" }),
          ),
        );
      }
      const profile = resolveProfile((await settings.forFile(schema.path)).layers, machineZone());
      return new ForecastRunner(frame).settle((facts) =>
        beside === "pandas"
          ? side(
              "as pandas reads it",
              readInPandas(schema, profile, facts).schema.columns.map(({ name, type }) => pandasDiffField(name, type)),
            )
          : side(
              "as Spark reads it",
              readInSpark(schema, profile, facts).schema.columns.map(({ name, type }) => sparkDiffField(name, type)),
            ),
      );
    });
    return await Promise.all(sides);
  } finally {
    await Promise.all(frames.map((frame) => frame.close()));
  }
}

/** The comparison as the text of a diff. */
export async function compare(
  comparands: readonly [Comparand, Comparand],
  analyses: Analyses,
  settings: Settings,
): Promise<string> {
  const frames = await Promise.all(comparands.map((each) => frameSide(each, analyses)));
  const paths = comparands.flatMap((each) => ("path" in each ? each.path : []));
  const files = paths.length > 0 ? await fileSides(paths, frames.find(Boolean)?.kind, settings) : [];
  const [before, after] = frames.map((frame) => frame ?? files.shift()) as [Side, Side];
  const changes = diffSchemas(before.fields, after.fields);
  const partial = [before, after]
    .filter(({ complete }) => !complete)
    .map(({ title }) => `${oneLine(title)} may have more columns than are known.`);
  return [
    `--- ${oneLine(before.title)}`,
    `+++ ${oneLine(after.title)}`,
    ...partial,
    "",
    ...(changes.length > 0
      ? diffLines(changes)
      : [partial.length > 0 ? "The known columns are the same." : "The schemas are the same."]),
    "",
    "The second schema in full:",
    ...aligned(after.fields.map(({ name, type }) => [`  ${name}`, type])),
    "",
  ].join("\n");
}
