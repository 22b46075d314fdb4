import { FUNCTIONS } from "../../../engine/analysis/spark/functions/catalog";

/** Scripts that try each function and operator on many types, from Python and from SQL. */

const PRELUDE = `import datetime
from decimal import Decimal
from pyspark.sql import Window, functions as F
df = spark.createDataFrame([], """t tinyint, i int, l bigint, f float, d double, m decimal(10,2), w decimal(38,18),
  s string, b boolean, y binary, dt date, ts timestamp, ntz timestamp_ntz, dur interval day to second,
  xs array<int>, ss array<string>, kv map<string,int>, st struct<a:int,b:string>, rs array<struct<a:int,b:string>>""")
`;
const LINES_A_SCRIPT = 150;
const NUMBERS = ["t", "i", "l", "f", "d", "m", "w", "s"];
const TIMES = ["dt", "ts", "ntz", "dur"];
const EVERY_TYPE = [...NUMBERS, ...TIMES, "b", "y", "xs", "kv", "rs"];

/** The argument for a parameter, by its name: a column, or a literal in quotes or digits. */
const ARGUMENTS: [RegExp, string][] = [
  [
    /^(len|pos|idx|n|k|d|scale|limit|count|offset|length|seed|num\w+|nBins|partNum|index|extraction|threshold|\w+Base)$/,
    "2",
  ],
  [
    /^(years?|months?|weeks|days?|hours?|mins|minute|secs|second|quantity|position|occurrence|frequency|accuracy)$/,
    "3",
  ],
  [/^(ignore\w+|asc|roundOff|deterministic)$/, "True"],
  [/^(percentage|rsd)$/, "0.25"],
  [/^(unit|field)$/, "'day'"],
  [/^(tz|timezone|\w+Tz)$/, "'UTC'"],
  [/^(schema)$/, "'a int'"],
  [/^(charset)$/, "'UTF-8'"],
  [/Duration$/, "'1 hour'"],
  [/^(date\d?|start|end)$/, "dt"],
  [/^(timestamp|ts|source|sourceTs|timeColumn)$/, "ts"],
  [/^(value|element|default)$/, "l"],
  [
    /^(format|pad|sep|delim\w*|pattern|regexp|path|substr|search|replace\w*|matching|trim|\w+Char|\w+Delim|key|dayOfWeek)$/,
    "'9'",
  ],
];

function argumentFor(name: string, subject: string) {
  return ARGUMENTS.find(([pattern]) => pattern.test(name))?.[1] ?? subject;
}

/** The columns to try for a function whose type does not depend on its arguments. */
function subjectsFor(name: string) {
  if (/^(array|size|cardinality)/.test(name)) return ["xs"];
  if (/^(bool|every|some|any|count_if|assert)/.test(name)) return ["b"];
  return /^unix_/.test(name) ? ["ts", "dt"] : /^(bit|timestamp_)/.test(name) ? ["i"] : ["s"];
}

function inPython(name: string, args: string[]) {
  // A column is passed by name, which shows whether PySpark takes the name as one.
  const written = args.map((argument, index) => {
    const parameter = FUNCTIONS.get(name)?.parameters[index];
    if (/^[a-z]+$/.test(argument)) return parameter?.isValue ? `F.col("${argument}")` : `"${argument}"`;
    return parameter?.isValue || !argument.startsWith("'") ? argument : `F.lit(${argument})`;
  });
  return `F.${name}(${written.join(", ")})`;
}

function functionCalls() {
  const calls = new Set<string>();
  for (const [name, { parameters, type, lambda, generates }] of FUNCTIONS) {
    // `reflect` calls Java by name; the sketches and their like are left to the docstrings.
    if (lambda || /reflect|java_method|sketch|^(kll|tuple|theta|st|vector|time)_|variant/.test(name)) continue;
    const varies = typeof type === "function" || generates;
    const over = /^(row_number|\w*rank|cume_dist|ntile|lag|lead|nth_value)$/.test(name);
    for (const subject of varies ? EVERY_TYPE : subjectsFor(name)) {
      const all = parameters.flatMap((each) => (each.variadic ? [subject, subject] : argumentFor(each.name, subject)));
      const required = all.slice(0, parameters.filter((each) => each.required).length);
      const basic = !varies || ["s", "i", "xs"].includes(subject);
      for (const args of basic || subject === "m" ? [all, required] : [parameters.at(-1)?.variadic ? all : required]) {
        calls.add(`F.expr("${name}(${args.join(", ")})${over ? " over (order by i)" : ""}")`);
        if (basic && name !== "if") calls.add(`${inPython(name, args)}${over ? '.over(Window.orderBy("i"))' : ""}`);
      }
    }
  }
  return [...calls];
}

function operatorCalls() {
  const pairs = (types: string[]) => types.flatMap((a, index) => types.slice(index).map((b) => [a, b]));
  return [
    ...pairs(NUMBERS).flatMap(([a, b]) => ["+", "*", "/", "%"].map((operator) => `df.${a} ${operator} df.${b}`)),
    ...NUMBERS.flatMap((a) =>
      ["+ 100", "* 1.5", "/ 3", "- Decimal('0.125')", "* 5000000000", "+ F.lit(None)"].map((rest) => `df.${a} ${rest}`),
    ),
    ...NUMBERS.flatMap((a) =>
      ["* 1.5", "/ 100.0", "div 2", "+ 1Y", "& 3", ">> 1", "|| 'x'"].map((rest) => `F.expr("${a} ${rest}")`),
    ),
    ...TIMES.flatMap((a) =>
      [...TIMES, "i", "s"].flatMap((b) => ["+", "-", "*"].map((operator) => `df.${a} ${operator} df.${b}`)),
    ),
    ...[...TIMES, "s"].flatMap((a) =>
      ["1 day", "2 hours", "3 months", "'1 week'", "1 year 2 months", "'1 month 2 days'"].flatMap((span) => [
        `F.expr("${a} + interval ${span}")`,
        `F.expr("${a} - interval ${span}")`,
      ]),
    ),
    ...pairs([...NUMBERS, ...TIMES, "b", "y", "xs", "ss"]).map(([a, b]) => `F.coalesce("${a}", "${b}")`),
    ...NUMBERS.flatMap((a) => [
      `F.when(df.b, df.${a}).otherwise(0)`,
      `F.nvl("${a}", F.lit(0.5))`,
      `F.array_append("xs", df.${a})`,
      `F.array_remove("xs", df.${a})`,
      `F.nullif("i", "${a}")`,
    ]),
  ];
}

function scripts(name: string, expressions: string[]) {
  const files: Record<string, string> = {};
  for (let start = 0; start < expressions.length; start += LINES_A_SCRIPT) {
    const lines = expressions
      .slice(start, start + LINES_A_SCRIPT)
      .map((expression) => `x = df.select(${expression})\n`);
    files[`${name}_${start / LINES_A_SCRIPT}.py`] = PRELUDE + lines.join("");
  }
  return files;
}

export function functionScripts() {
  return scripts("functions", functionCalls());
}

export function operatorScripts() {
  return scripts("operators", operatorCalls());
}
