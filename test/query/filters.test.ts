import { existsSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { Database } from "../../engine/query/database";
import { quoteName, quoteText } from "../../engine/query/sql";
import { sql, windowOf, workspace } from "../frames/helpers";

const { folder, parquet, place, write } = workspace();

describe("filters", () => {
  let path = "";
  beforeAll(async () => {
    const rows =
      "(1, 'it''s', 0.1::FLOAT, 1.50, DATE '2024-01-01', [1]), (2, 'b%', 2, -1.00, DATE '2024-06-01', [5]), (NULL, NULL, NULL, NULL, NULL, NULL)";
    path = await parquet("f.parquet", `FROM (VALUES ${rows}) t(id, "my name", f, "a.b", "day", c0)`);
  });
  const matching = async (filter) => (await windowOf(await openFrame(path), { filters: [filter] })).rowNumbers;

  test.each([
    ["ID = 2 -- a comment", [1]],
    [`"my name" = 'it''s'`, [0]],
    ["`my name` IS NULL", [2]],
    ["a.b > 0 AND day < current_date", [0]],
    ["len(list_filter(c0, lambda id: id > 2)) > 0", [1]],
    ["id IN (1, 2) AND \"my name\" != ';'", [0, 1]],
  ])("%s", async (condition, rows) => expect(await matching(sql(condition))).toEqual(rows));

  test.each([
    [0, "!=", "1", [1, 2]],
    [0, "<", "1.5", [0]],
    [0, "<=", "1e40", [0, 1]],
    [1, "contains", "%", [1]],
    [1, "startsWith", "it'", [0]],
    [2, "=", "0.1", [0]],
    [3, ">=", "1.495", [0]],
    [4, ">", "2024-01-01", [1]],
  ])("column %i %s %s", async (column, comparison, value, rows) => {
    expect(await matching({ kind: "compare", column, comparison, value })).toEqual(rows);
  });

  test.each([
    ["idd = 1", 'there is no column "idd" (did you mean "id"?)'],
    ["id >", "syntax error"],
    ["nosuch(id)", "nosuch does not exist"],
    ["day > 'soon'", "soon"],
    ["id = 1) OR (true", "syntax error"],
    ["true ORDER BY 1", "one condition"],
    ["true UNION SELECT 2", "one condition"],
    ["random() < 0.5", "may not call random"],
  ])("%s is refused", async (condition, cause) => {
    await expect(matching(sql(condition))).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(cause),
    });
  });

  test("a value that the column cannot hold is refused", async () => {
    await expect(matching({ kind: "compare", column: 0, comparison: ">", value: "many" })).rejects.toThrow(
      '"many" is no value',
    );
  });

  test("a condition reads no other file and runs no second statement", async () => {
    const [other, target] = [quoteText(write("other.csv", "a\n1\n")), place("written.csv")];
    for (const condition of [
      `id IN (FROM read_csv(${other}))`,
      `EXISTS (FROM ${other})`,
      `true; COPY (SELECT 1) TO ${quoteText(target)}`,
      "true; SELECT 1",
    ]) {
      await expect(matching(sql(condition))).rejects.toThrow("must be one condition");
    }
    expect(existsSync(target)).toBe(false);
  });

  test("nor could the database itself", async () => {
    const database = await Database.open([path], place("scratch"));
    const other = quoteText(write("other.csv", "a\n1\n"));
    expect(await database.query(`SELECT count(*) FROM ${quoteText(path)}`, "rows")).toEqual([[3n]]);
    await expect(database.query(`FROM read_csv(${other})`, "rows")).rejects.toThrow("Permission Error");
    await expect(database.query("SET enable_external_access = true", "rows")).rejects.toThrow("locked");
    await database.close();
  });
});

test("any text and any name survive SQL", async () => {
  const database = await Database.open([], folder);
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(..."'\"\\\0;-$\n\u00a0"), fc.string({ unit: "grapheme", maxLength: 1 })),
  });
  await fc.assert(
    fc.asyncProperty(text, async (value) => {
      const name = `n${value.replaceAll("\0", "")}`;
      const query = `SELECT ${quoteText(`t${value}`)}, json_keys(to_json(struct_pack(${quoteName(name)} := 1)))[1]`;
      expect(await database.query(query, "rows")).toEqual([[`t${value}`, name]]);
    }),
    { seed: 8, numRuns: 200 },
  );
  await database.close();
});
