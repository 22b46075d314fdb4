import { expect, test } from "vitest";
import { Facts } from "../../engine/forecast/facts/facts";
import { forecast } from "../../engine/forecast/forecast";
import { readInSpark } from "../../engine/forecast/read/standalone";
import { ARROW_INT64 } from "../../engine/schema/arrow-type";
import { BIG, factsOf, profileWith } from "./check";

const field = (name, type) => ({ name, type, nullable: true });
const record = { kind: "struct", fields: [field("qty", ARROW_INT64), field("id", ARROW_INT64)] };
const records = [
  ["1", BIG],
  [null, "2"],
];

test.each([
  ["order.qty", record, records],
  ["order.element.qty", { kind: "list", layout: "plain", element: field("element", record) }, [records]],
  ["order.inner.qty", { kind: "struct", fields: [field("inner", record)] }, records.map((each) => [each])],
])("facts follow %s where Spark sorts the fields of JSON", (withNull, type, cells) => {
  const file = { origin: "json", path: "a.jsonl", bytes: 100, lines: true, columns: [field("order", type)] };
  const profile = profileWith();
  const read = readInSpark(file, profile, factsOf(file, [cells]));
  const { report } = forecast({ schema: read.schema, to: "pandas", profile }, new Facts(read.facts));
  expect(report.findings).toMatchObject([{ code: "integer-becomes-float", field: withNull }]);
});
