import { pythonString } from "../../schema/quoting";

const KEYWORDS = new Set(
  (
    "False None True and as assert async await break class continue def del elif else except finally for from global " +
    "if import in is lambda nonlocal not or pass raise return try while with yield self"
  ).split(" "),
);

/** The names by which generated code uses libraries, and what each stands for. */
export const LIBRARIES = {
  bz2: { module: "bz2" },
  gzip: { module: "gzip" },
  io: { module: "io" },
  lzma: { module: "lzma" },
  pathlib: { module: "pathlib" },
  re: { module: "re" },
  zlib: { module: "zlib" },
  Decimal: { from: "decimal", module: "Decimal" },
  duckdb: { module: "duckdb" },
  np: { module: "numpy" },
  pd: { module: "pandas" },
  pa: { module: "pyarrow" },
  F: { from: "pyspark.sql", module: "functions" },
  SparkSession: { from: "pyspark.sql", module: "SparkSession" },
  T: { from: "pyspark.sql", module: "types" },
} as const;
export type LibraryName = keyof typeof LIBRARIES;

/** A string, a comment, or a library's name where it is used as one. */
const LIBRARY_USE = new RegExp(
  String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|(?<![\p{ID_Continue}.])(Decimal\b(?!=)|(?:${Object.keys(LIBRARIES).join("|")})(?=\.))`,
  "gu",
);

/** Generated code with other names for the libraries that it uses. */
export function renameLibraries(code: string, nameOf: (library: LibraryName) => string): string {
  return code.replace(LIBRARY_USE, (text, library?: LibraryName) => (library ? nameOf(library) : text));
}

export function importLine(library: LibraryName, name: string = library): string {
  const found = LIBRARIES[library];
  return `${"from" in found ? `from ${found.from} ` : ""}import ${found.module}${name === found.module ? "" : ` as ${name}`}`;
}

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
  const used = new Set([...lines.join("\n").matchAll(LIBRARY_USE)].map(([, library]) => library));
  const libraries = (Object.keys(LIBRARIES) as LibraryName[]).filter((library) => used.has(library));
  return [...libraries.map((library) => importLine(library)), ...lines].join("\n");
}

/** Keyword arguments as Python source. Those that are false or undefined are left out. */
export type Keywords = Record<string, string | false | undefined>;

export function given(options: Keywords): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
}

/** Escapes a path, because Spark treats it as a glob pattern. */
export function sparkPath(path: string): string {
  return pythonString(path.replace(/[*?[\]{}]/g, "\\$&"));
}
