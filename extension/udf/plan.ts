import { basename } from "node:path";
import { Uri } from "vscode";
import type { ListedUdf, UdfCall, UdfCallFrame, UdfKind } from "../../engine/protocol";
import { fileSubject } from "../inspector/file-subject";
import type { Subject } from "../inspector/subject";

/** How a UDF is tried. What the user has not chosen is read from the code again before each run. */
export interface Plan {
  /** Which of its calls in the code. */
  call: number;
  inputs: Subject[];
  chosen: UdfCall;
}

export function takesFrames(kind: UdfKind | undefined): boolean {
  return kind !== undefined && /^(apply|map|cogrouped)/.test(kind);
}

export function takesKeys(kind: UdfKind | undefined): boolean {
  return kind !== undefined && /^(apply|aggregate|cogrouped)/.test(kind);
}

/** A column's name as Spark must be given it, since a dot would lead to a field. */
export function reference(name: string): string {
  return /[.`]/.test(name) ? `\`${name.replaceAll("`", "``")}\`` : name;
}

export function fileOf(frame: UdfCallFrame | undefined): Subject | undefined {
  return frame?.file && fileSubject(Uri.file(frame.file.path));
}

export function callOf(udf: ListedUdf, { call, inputs, chosen }: Plan): UdfCall {
  const [first, second] = udf.calls[call]?.frames ?? [];
  return {
    kind: udf.kind,
    returns: udf.returns,
    declared: udf.declared,
    args: first?.args?.map(reference),
    keys: first?.keys?.map(reference),
    otherKeys: second?.keys?.map(reference),
    inputTypes: fileOf(first)?.key === inputs[0]?.key ? first?.file?.types : undefined,
    ...chosen,
  };
}

/** How the inputs differ from what the code gives the function. */
export function caveatOf(udf: ListedUdf, { call, inputs }: Plan): string | null {
  const narrowed = udf.calls[call]?.frames.find(
    (frame, place) => frame.file?.whole === false && fileOf(frame)?.key === inputs[place]?.key,
  );
  if (!narrowed?.file) return null;
  return `This is every row of ${basename(narrowed.file.path)}. The code filters or joins them before it calls ${udf.name}.`;
}
