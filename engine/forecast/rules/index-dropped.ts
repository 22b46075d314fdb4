import { listed } from "../../values/words";
import { calling } from "../code/fix";
import { defineRule } from "../rule";

export const indexDropped = defineRule(
  {
    code: "index-dropped",
    title: "The index is dropped",
    effect: "values",
    about: "`createDataFrame()` takes only the columns. Keys that `set_index` or `groupby` put in the index are lost.",
    avoid: "Call `reset_index()` first.",
  },
  (levels: readonly (string | null)[], rows: number | null) => {
    const names = levels.flatMap((name) => (name === null ? [] : `"${name}"`));
    return {
      at: null,
      holds: levels.length > 0 && rows !== 0,
      rows,
      message: `The index${names.length > 0 ? ` (${listed(names)})` : ""} is not carried over to Spark.`,
      fix: { ...calling(".reset_index()"), target: null, retarget: (fields, index) => [...index, ...fields] },
    };
  },
);
