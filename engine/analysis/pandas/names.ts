import type { Argument, Context } from "../core/context";
import { labelOf } from "../core/labels";
import { contains, type Site } from "../core/site";
import { reportMissing } from "../rules/unknown-column";
import { UNKNOWN_TYPE } from "./dtypes";
import { type FrameColumn, field, type PandasTable } from "./table";

export interface Label {
  name: string;
  site: Site;
  /** Whether `site` is the name letter for letter, so that a fix may replace it. */
  literal: boolean;
}

/** One label or a list of them; undefined where any is unknown. */
export function labelsIn(argument: Argument | undefined, context: Context): Label[] | undefined {
  if (argument === undefined) return undefined;
  const { value, site } = argument;
  const { items, complete } =
    value.kind === "str" || value.kind === "int" ? { items: [value], complete: true } : context.iterate(value);
  const labels = items.flatMap((item) => {
    const [name, written] = [labelOf(item), item.kind === "str" ? item.site : undefined];
    const literal = written !== undefined && contains(site, written);
    return name === undefined ? [] : { name, site: literal ? written : site, literal };
  });
  return complete && labels.length === items.length ? labels : undefined;
}

/** The column of that name. One that is not listed has an unknown type, and is reported where it cannot be there. */
export function resolve(
  table: PandasTable,
  { name, site, literal }: Label,
  context: Context,
  inIndex = false,
): FrameColumn {
  const candidates = inIndex ? [...table.columns, ...(table.index ?? [])] : table.columns;
  const found = candidates.find((column) => column.name === name);
  if (found && literal) context.mention(site, found);
  if (found === undefined && table.complete && !(inIndex && table.index === undefined)) {
    const part = { name, site, as: literal ? "plain" : "elsewhere" } as const;
    reportMissing(
      context,
      part,
      candidates.map((column) => column.name),
      `The frame has no column "${name}".`,
    );
  }
  return found ?? field(name, { type: UNKNOWN_TYPE }, site);
}
