import { SECOND, startOfDay } from "../values/clock";
import { localZone } from "../values/clock-cells";
import { type Clock, MAX_SQL_DIGITS, NANOSECONDS } from "../values/shape";
import type { Callbacks } from "./callbacks";
import { formatValue } from "./cell-text";
import { fieldOf, mapList, printsRight, type SqlValue, ticks } from "./shape-sql";
import { quoteText } from "./sql";

/** Years that every library writes with four digits and no sign, in any zone. */
const PLAIN_YEARS = [BigInt(startOfDay(1001)) * SECOND, BigInt(startOfDay(9999)) * SECOND];

/** Division that rounds down, where SQL's rounds toward zero. */
export function floorDivision(sql: string, divisor: bigint): string {
  return divisor === 1n ? sql : `(${sql} // ${divisor} - (${sql} % ${divisor} < 0)::INTEGER)`;
}

/** As `ticks`, but for the two ends of the range too, which DuckDB takes for infinities. */
export function allTicks(sql: string, shape: Clock): string {
  if (shape.storedAs !== "TIMESTAMP" && shape.storedAs !== "TIMESTAMPTZ") return ticks(sql, shape);
  const end = 2n ** 63n - 1n;
  return `coalesce(${ticks(sql, shape)}, CASE ${sql} WHEN 'infinity' THEN ${end} WHEN '-infinity' THEN -${end} END)`;
}

/** Gives an expression a name, since DuckDB computes it anew wherever it is repeated inside a CASE. */
function using(sql: string, name: string, body: string): string {
  return `list_transform([${sql}], lambda ${name}: ${body})[1]`;
}

function clockText({ sql, shape }: SqlValue & { shape: Clock }, callbacks: Callbacks, slowly: string): string {
  const { shows, zone, unit } = shape;
  if (shows === "time" || shows === "duration") return slowly;
  const count = allTicks(sql, shape);
  const [first, last] = PLAIN_YEARS.map((nanos) => nanos / NANOSECONDS[unit]);
  const perSecond = SECOND / NANOSECONDS[unit];
  const seconds = `(${unit === "day" ? `${count}::BIGINT * 86400` : floorDivision(count, perSecond)})::BIGINT`;
  const nanos = `((${count} % ${perSecond} + ${perSecond}) % ${perSecond} * ${NANOSECONDS[unit]})::BIGINT`;
  const digits = `CASE WHEN ${nanos} % 1000000 = 0 THEN 3 WHEN ${nanos} % 1000 = 0 THEN 6 ELSE 9 END`;
  const fraction = `CASE WHEN ${nanos} = 0 THEN '' ELSE '.' || substr((${nanos} + ${SECOND})::VARCHAR, 2, ${digits}) END`;
  const wallTime = (shift: string): string => {
    const whole = `strftime(make_timestamp((${seconds} + ${shift}) * 1000000), '%Y-%m-%d${shows === "date" ? "" : "T%H:%M:%S"}')`;
    return shows === "timestamp" && perSecond > 1n ? `${whole} || ${fraction}` : whole;
  };
  const local = zone === null ? undefined : localZone(zone);
  let text = `${wallTime("0")}${zone === null ? "" : " || 'Z'"}`;
  if (local) {
    const offset = callbacks.call(seconds, `offset ${zone}`, (instant) => String(local.offsetAt(Number(instant))));
    const clock = "regexp_replace(strftime(make_timestamp(abs(east) * 1000000), '%H:%M:%S'), ':00$', '')";
    text = using(
      `${offset}::BIGINT`,
      "east",
      `${wallTime("east")} || CASE WHEN east < 0 THEN '-' ELSE '+' END || ${clock}`,
    );
  }
  return `CASE WHEN ${count} BETWEEN ${first} AND ${last} THEN ${text} ELSE ${slowly} END`;
}

/** SQL for the text that the grid shows. Common values are formatted by DuckDB, and the rest by the grid's own code. */
export function textOf(value: SqlValue, callbacks: Callbacks, depth = 0): string {
  const { sql, shape } = value;
  const slowly = (): string => callbacks.call(sql, JSON.stringify(shape), (each) => formatValue(each, shape));
  switch (shape.kind) {
    case "binary":
      return `('0x' || lower(hex(${sql})))`;
    case "float":
      if (shape.bits < 64) return slowly();
      return `CASE WHEN isfinite(${sql}) AND ${printsRight(sql)} THEN ${sql}::VARCHAR ELSE ${slowly()} END`;
    case "decimal":
      return shape.precision > MAX_SQL_DIGITS || shape.scale === shape.precision ? slowly() : `${sql}::VARCHAR`;
    case "clock":
      return clockText({ sql, shape }, callbacks, slowly());
    case "struct":
      if (!shape.union) return containerText(value, callbacks, depth);
      return `coalesce(${shape.fields.map((field) => textOf(fieldOf(sql, field), callbacks, depth)).join(", ")})`;
    case "list":
    case "map":
      return containerText(value, callbacks, depth);
    default:
      return `${sql}::VARCHAR`;
  }
}

function jsonString(text: string): string {
  return `to_json(${text})::VARCHAR`;
}

/** SQL for a JSON object, from its names and its values' JSON. */
export function jsonObject(members: readonly (readonly [name: string, json: string])[]): string {
  const pieces = members.flatMap(([name, json], index) => [
    quoteText(`${index > 0 ? "," : ""}${JSON.stringify(name)}:`),
    json,
  ]);
  return `concat(${["'{'", ...pieces, "'}'"].join(", ")})`;
}

function containerText({ sql, shape }: SqlValue, callbacks: Callbacks, depth: number): string {
  const json = (value: SqlValue): string => jsonOf(value, callbacks, depth + 1);
  const joined = (list: string, format: (item: string) => string): string =>
    `coalesce(list_aggr(${mapList(list, depth, format)}, 'string_agg', ','), '')`;
  let text = "NULL";
  if (shape.kind === "list") text = `'[' || ${joined(sql, (item) => json({ sql: item, shape: shape.element }))} || ']'`;
  if (shape.kind === "struct") text = jsonObject(shape.fields.map((field) => [field.name, json(fieldOf(sql, field))]));
  if (shape.kind === "map") {
    const members = joined(shape.native ? `map_entries(${sql})` : sql, (entry) => {
      const part = (name: "key" | "value"): SqlValue => fieldOf(entry, { name, stored: name, shape: shape[name] });
      return `${jsonString(`coalesce(${textOf(part("key"), callbacks, depth + 1)}, 'null')`)} || ':' || ${json(part("value"))}`;
    });
    text = `'{' || ${members} || '}'`;
  }
  return `CASE WHEN ${sql} IS NOT NULL THEN ${text} END`;
}

/** SQL for a value as JSON, as the grid shows it inside a nested one. It is never NULL. */
export function jsonOf(value: SqlValue, callbacks: Callbacks, depth = 0): string {
  const { sql, shape } = value;
  if (shape.kind === "struct" && shape.union) {
    const members = shape.fields.map((field) => `nullif(${jsonOf(fieldOf(sql, field), callbacks, depth)}, 'null')`);
    return `coalesce(${members.join(", ")}, 'null')`;
  }
  const text = textOf(value, callbacks, depth);
  if (shape.kind === "float")
    return `coalesce(CASE WHEN isfinite(${sql}) THEN ${text} ELSE '"' || ${text} || '"' END, 'null')`;
  if (shape.kind === "text") return `coalesce(${jsonString(text)}, 'null')`;
  const quoted = shape.kind === "clock" || shape.kind === "binary" || shape.kind === "uuid";
  return `coalesce(${quoted ? `'"' || ${text} || '"'` : text}, 'null')`;
}
