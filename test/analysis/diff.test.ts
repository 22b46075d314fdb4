import { expect, test } from "vitest";
import { parseDdl } from "../../engine/schema/ddl";
import { describeChange, diffSchemas, sparkDiffField } from "../../engine/schema/diff";

function diff(before: string, after: string, ids: [number[], number[]] = [[], []]) {
  const [old, now] = [before, after].map((ddl, side) =>
    parseDdl(ddl).map(({ name, type }, at) => sparkDiffField(name, type, ids[side][at])),
  );
  return diffSchemas(old, now).map((change) => describeChange(change).join(" ").trim());
}

test.each([
  ["a int", "a int", []],
  ["a int, b int", "a bigint, c int", ["- b int", "! a int → bigint", "+ c int"]],
  ["a int, b int", "b int, a int", ["! (order of columns)"]],
  ["a int", "a int, a string", ["+ a string"]],
  ["s struct<x:int,y:int>", "s struct<x:double,z:int>", ["- s.y int", "! s.x int → double", "+ s.z int"]],
  ["l array<struct<x:int>>", "l array<struct<x:int,y:date>>", ["+ l.element.y date"]],
  ["m map<string,int>", "m map<string,bigint>", ["! m.value int → bigint"]],
  ["l array<int>", "l struct<element:int>", ["! l array<int> → struct<element:int>"]],
])("%s to %s", (before, after, expected) => {
  expect(diff(before, after)).toEqual(expected);
});

test("a rename is told by identity, even where another column takes the old name", () => {
  expect(diff("a int", "b int, a string", [[1], [1, 2]])).toEqual(["! a → b int", "+ a string"]);
  expect(diff("a int", "b int, a int", [[1], [1, 1]])).toEqual(["+ b int"]);
});
