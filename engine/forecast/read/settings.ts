import { objectOf, type PandasType, parsePandasType } from "../../schema/pandas-type";
import { UNKNOWN } from "../../schema/spark-type";
import type { ConversionInput, PandasColumn, PandasInput, SparkColumn } from "../conversion";
import type { FindingDraft } from "../rule";
import type { ReadContext, ReadOptions } from "./reading";

/** Options and settings that act alike on every format. */

/** Removes the findings whose fix is a setting that the program already has. */
export function withSettings(input: ConversionInput<SparkColumn>, { conf }: ReadOptions): ConversionInput<SparkColumn> {
  const isMade = ({ fix }: FindingDraft): boolean => {
    const wanted = Object.entries(fix?.conf ?? {});
    const isSet = ([key, value]: [string, string]): boolean => {
      const given = conf?.(key)?.toLowerCase();
      return given === value.toLowerCase() || (value === "CORRECTED" && given === "legacy");
    };
    return wanted.length > 0 && wanted.every(isSet);
  };
  return { ...input, drafts: input.drafts.filter((draft) => !isMade(draft)) };
}

function nullableType(type: PandasType, pandas: 2 | 3): PandasType {
  if (type.kind === "int" || type.kind === "bool" || (type.kind === "float" && type.bits > 16))
    return { ...type, masked: true };
  const holds = (kind: "str" | "bool"): boolean => JSON.stringify(type) === JSON.stringify(objectOf({ kind }));
  if (holds("bool")) return { kind: "bool", masked: true };
  return type.kind === "str" || holds("str") ? parsePandasType("string", pandas) : type;
}

/** `dtype_backend`. Arrow dtypes are not modelled, nor is the difference between NaN and NA in pandas 2. */
export function withBackend(input: PandasInput, { options, profile }: ReadContext): PandasInput {
  const { dtypeBackend, textColumns } = options;
  if (dtypeBackend === undefined) return input;
  const columns = input.columns.map((column): PandasColumn => {
    const { type, values } = column;
    if (textColumns?.includes(values.source)) return column;
    const keepsNan = (): boolean => profile.pandas === 2 && values.where({ is: "nan" }).exist() !== false;
    const unclear = type.kind === "float" && (values.present().exist() !== true || keepsNan());
    if (dtypeBackend === "pyarrow" || unclear) return { type: UNKNOWN, values, unknownValues: true };
    return { ...column, type: nullableType(type, profile.pandas) };
  });
  return { ...input, columns };
}
