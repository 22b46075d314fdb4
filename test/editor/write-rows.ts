import { DuckDBInstance } from "@duckdb/node-api";

/** Writes a query's rows to a file, whose extension picks the format. */
export async function writeRows(path: string, query: string, options = ""): Promise<void> {
  const instance = await DuckDBInstance.create(":memory:");
  const connection = await instance.connect();
  await connection.run(`copy (${query}) to '${path.replaceAll("'", "''")}' ${options && `(${options})`}`);
  connection.closeSync();
  instance.closeSync();
}
