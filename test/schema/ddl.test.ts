import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../engine/errors";
import { parseDdl, parseSparkType, toDdl } from "../../engine/schema/ddl";
import { formatSparkType, sparkArray, sparkMap } from "../../engine/schema/spark-type";

const LEAVES = [
  "int",
  "string",
  "decimal(12,2)",
  "timestamp_ntz",
  "interval day to second",
  "interval month",
  "varchar(9)",
];

const { fields } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES).map(parseSparkType),
    tie("type").map(sparkArray),
    fc.tuple(tie("type"), tie("type")).map(([key, value]) => sparkMap(key, value)),
    tie("fields").map((each) => ({ kind: "struct", fields: each })),
  ),
  fields: fc.array(
    fc.record(
      { name: fc.string({ unit: "binary" }), type: tie("type"), nullable: fc.boolean() },
      { noNullPrototype: true },
    ),
    { minLength: 1, maxLength: 3 },
  ),
}));

describe("DDL", () => {
  it.each([
    ["a INT, b: Long", "struct<a:int,b:bigint>"],
    ["struct<a:array<struct<b:numeric>>>", "struct<a:array<struct<b:decimal(10,0)>>>"],
    ["`a b``c` map<string, DECIMAL(5)> NOT NULL COMMENT 'x, y'", "struct<a b`c:map<string,decimal(5,0)>>"],
    ["struct string, d interval hour to second", "struct<struct:string,d:interval hour to second>"],
  ])("reads %s", (text, spelled) => {
    expect(formatSparkType({ kind: "struct", fields: parseDdl(text) })).toBe(spelled);
  });

  it.each([
    ["a integr", 'the type "integr"'],
    ["a array<int", 'ends where ">" should be'],
    ["a int b int", 'has "b" where a comma or the end should be'],
    ["a decimal(40,2)", "no decimal(40,2)"],
    ["", "ends where a name should be"],
    [`a ${"array<".repeat(5000)}`, "nested more than"],
  ])("names what is wrong in case %#", (text, cause) => {
    expect(() => parseDdl(text)).toThrow(cause);
  });

  it("reads back what it writes, whatever the names", () => {
    fc.assert(
      fc.property(fields, (each) => {
        expect(parseDdl(toDdl(each))).toEqual(each);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it("refuses a cut schema with an InputError and nothing else", () => {
    const property = fc.property(fields, fc.nat(), (each, cut) => {
      const text = toDdl(each);
      try {
        return parseDdl(text.slice(0, cut % text.length)).length <= text.length;
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
