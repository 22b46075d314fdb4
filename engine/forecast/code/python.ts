import { pythonString } from "../../schema/quoting";

const KEYWORDS = new Set(
  (
    "False None True and as assert async await break class continue def del elif else except finally for from global " +
    "if import in is lambda nonlocal not or pass raise return try while with yield self"
  ).split(" "),
);

const IMPORTS: [used: RegExp, line: string][] = [
  [/\bgzip\./, "import gzip"],
  [/\bre\./, "import re"],
  [/\bDecimal\b/, "from decimal import Decimal"],
  [/\bduckdb\./, "import duckdb"],
  [/\bnp\./, "import numpy as np"],
  [/\bpd\./, "import pandas as pd"],
  [/\bpa\./, "import pyarrow as pa"],
  [/\bF\./, "from pyspark.sql import functions as F"],
  [/\bT\./, "from pyspark.sql import types as T"],
];

/** `.assign(a=…)`, with a dict for the names that cannot be keywords. */
export function assignment(columns: readonly [name: string, expression: string][]): string {
  const plain = columns.every(([name]) => /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.has(name));
  if (plain) return `.assign(${columns.map(([name, expression]) => `${name}=${expression}`).join(", ")})`;
  return `.assign(**${pythonDict(columns)})`;
}

export function pythonDict(entries: readonly (readonly [key: string, expression: string])[]): string {
  return `{${entries.map(([key, expression]) => `${pythonString(key)}: ${expression}`).join(", ")}}`;
}

export function confLine(key: string, value: string): string {
  return `spark.conf.set(${pythonString(key)}, ${pythonString(value)})`;
}

export function pythonCall(name: string, first: string, options: Record<string, string>): string {
  return `${name}(${[first, ...Object.entries(options).map(([key, value]) => `${key}=${value}`)].join(", ")})`;
}

/** The lines, under the imports that they need. */
export function withImports(lines: readonly string[]): string {
  const code = lines.join("\n").replace(/"(?:[^"\\\n]|\\.)*"|'"'/g, '""');
  return [...IMPORTS.flatMap(([used, line]) => (used.test(code) ? line : [])), ...lines].join("\n");
}
