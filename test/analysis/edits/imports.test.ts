import { expect, test } from "vitest";
import { Imports } from "../../../engine/analysis/edits/imports";
import { notebookOf } from "../../../engine/analysis/notebook";

const F = "from pyspark.sql import functions as F";

/** Puts the code where the text says HERE. */
function inserted(given: string | string[], code = 'F.col("F.x")') {
  const source = typeof given === "string" ? { path: "/job.py", text: given } : notebookOf("/job.ipynb", given);
  const imports = new Imports(source, source.text.indexOf("HERE"));
  const adapted = imports.adapt(code);
  let { text } = source;
  for (const edit of imports.edits()) text = text.slice(0, edit.site.start) + edit.text + text.slice(edit.site.end);
  return text.replace("HERE", adapted).replace('.col("F.x")', "!");
}

test.each([
  ["HERE", `${F}\nF!`],
  ['#!/bin/python\n"""Doc."""\nHERE', `#!/bin/python\n"""Doc."""\n${F}\nF!`],
  ["#!/bin/python\n# framelens: ignore\nHERE", `#!/bin/python\n${F}\n# framelens: ignore\nF!`],
  ["from __future__ import annotations\n\nHERE", `from __future__ import annotations\n${F}\n\nF!`],
  ["import os; HERE", `import os; ${F}; F!`],
  ["@cache\ndef main():\n    HERE", `${F}\n@cache\ndef main():\n    F!`],
  ["import findspark\nfindspark.init()\nHERE", `import findspark\nfindspark.init()\n${F}\nF!`],
  [
    "# Databricks notebook source\n# MAGIC %md Hi\n\n# COMMAND ----------\nHERE",
    `# Databricks notebook source\n# MAGIC %md Hi\n\n# COMMAND ----------\n${F}\nF!`,
  ],
  [`HERE\n${F}`, `${F}\nF!\n${F}`],
])("a missing import goes to the top of %j", (text, expected) => expect(inserted(text)).toBe(expected));

test.each([
  [`${F}\nHERE`, "F"],
  ["import pyspark.sql.functions as f\nxs = [f for f in files]\nHERE", "f"],
  ["def main():\n    from pyspark.sql import functions\n    HERE", "functions"],
])("the user's own import serves in %j", (text, name) => expect(inserted(text)).toBe(text.replace("HERE", `${name}!`)));

test.each([
  "import torch.nn.functional as F\nHERE",
  "def main(F):\n    HERE",
  `def main():\n    HERE\n    ${F}`,
  `${F}\nfor F in files:\n    HERE`,
])("a name that is taken is left alone in %j", (text) => {
  expect(inserted(text)).toContain("from pyspark.sql import functions as pyspark_sql_functions\n");
  expect(inserted(text)).toContain("pyspark_sql_functions!");
});

test("pandas-on-Spark is not pandas", () => {
  expect(inserted("import pyspark.pandas as pd\nHERE", "pd.NA, pd.NaT")).toBe(
    "import pyspark.pandas as pd\nimport pandas\npandas.NA, pandas.NaT",
  );
});

test("a notebook gets it in its first cell of code", () => {
  expect(inserted(["%pip install x", "%%time\nx = 1", "import os\nHERE"])).toBe(
    `%pip install x\n%%time\n${F}\nx = 1\nimport os\nF!\n`,
  );
  expect(inserted(["import os", "import re\nHERE"])).toBe(`import os\n${F}\nimport re\nF!\n`);
});
