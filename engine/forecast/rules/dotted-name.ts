import { pythonString } from "../../schema/quoting";
import { calling } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const dottedName = defineRule(
  {
    code: "dotted-name",
    title: "A column name contains a dot",
    effect: "type",
    about:
      "Spark reads `a.b` as the field `b` of the struct `a`, so a column with that name needs backticks wherever " +
      "it is used.",
    avoid: "Rename the column.",
  },
  (values: Values) => {
    const [old, name] = [values.column, values.column.replaceAll(".", "_")];
    return {
      at: values,
      holds: old !== name,
      message: `Spark reads the dot in ${named(values)} as a nested field, so the name needs backticks everywhere.`,
      fix: {
        ...calling(`.rename(columns={${pythonString(old)}: ${pythonString(name)}})`),
        retarget: (fields) => fields.map((field) => (field.name === old ? { ...field, name } : field)),
      },
    };
  },
);
