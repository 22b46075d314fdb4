import { call, type Expression, type FunctionCall, SOME_COLUMNS, type WindowSpec } from "../expressions/expression";
import { stringLiteral } from "../expressions/literals";
import { typeFromDdl } from "../types/basic";
import { readType } from "./constants";
import type { SqlExpressionParser } from "./expression-parser";

/** Reads function calls, those with a syntax of their own too, and windows. */

const CASTS = /^(boolean|tinyint|smallint|int|bigint|float|double|decimal|date|timestamp|binary|string)$/;
const UNIT = /^(year|quarter|month|week|day|dayofyear|hour|minute|second|millisecond|microsecond)$/;
const WITH_UNIT = new Map([
  ...["timestampadd", "dateadd", "date_add"].map((name) => [name, "timestampadd"] as const),
  ...["timestampdiff", "datediff", "date_diff", "timediff"].map((name) => [name, "timestampdiff"] as const),
]);
const TRIMS: Record<string, string> = { both: "trim", leading: "ltrim", trailing: "rtrim" };

/** How many arguments stand between here and the closing bracket. */
function countArguments({ tokens }: SqlExpressionParser): number {
  let count = 1;
  for (let [ahead, open] = [0, 1]; open > 0 && tokens.peek(ahead).kind !== "end"; ahead++) {
    const { key } = tokens.peek(ahead);
    open += Number(key === "(") - Number(key === ")");
    count += Number(open === 1 && key === ",");
  }
  return count;
}

function readSpecial(parser: SqlExpressionParser, name: string): Expression | undefined {
  const { tokens } = parser;
  if (name === "cast" || name === "try_cast") {
    const operand = parser.expression();
    tokens.expect("as");
    return { kind: "cast", operand, type: readType(tokens), written: name === "try_cast" ? "TRY_CAST" : undefined };
  }
  if (CASTS.test(name)) {
    return { kind: "cast", operand: parser.expression(), type: typeFromDdl(name), written: "as a function" };
  }
  if (name === "extract" && tokens.peek(1).key === "from") {
    const field = tokens.next().text.replaceAll("'", "");
    tokens.next();
    return call(name, stringLiteral(field), parser.value());
  }
  const withUnit = WITH_UNIT.get(name);
  if (withUnit && UNIT.test(tokens.peek().key) && countArguments(parser) === 3) {
    const unit = tokens.next().text;
    tokens.expect(",");
    return call(withUnit, stringLiteral(unit), ...tokens.separated(() => parser.expression()));
  }
  const side = name === "trim" ? tokens.acceptOne(...Object.keys(TRIMS)) : undefined;
  if (side !== undefined) {
    const characters = tokens.sees("from") ? [] : [parser.value()];
    tokens.expect("from");
    return call(TRIMS[side] ?? name, ...characters, parser.value());
  }
  if (name !== "position" || countArguments(parser) > 1) return undefined;
  return call("locate", ...tokens.separated(() => parser.value(), "in"));
}

function acceptNullsClause({ tokens }: SqlExpressionParser): void {
  if (!tokens.accept("ignore", "nulls")) tokens.accept("respect", "nulls");
}

function readOrdinary(parser: SqlExpressionParser, name: string): FunctionCall {
  const { tokens } = parser;
  const distinct = tokens.acceptOne("distinct", "all") === "distinct";
  const read = (): Expression => {
    if (tokens.peek().kind === "gap" && [",", ")"].includes(tokens.peek(1).key)) return tokens.next() && SOME_COLUMNS;
    return name === "struct" ? parser.item() : parser.expression();
  };
  const args = tokens.sees(")") ? [] : tokens.separated(read);
  while (tokens.acceptOne("from", "for", "placing")) args.push(parser.value());
  acceptNullsClause(parser);
  return { kind: "call", name, args, distinct, writtenName: undefined, filter: undefined };
}

export function readCall(parser: SqlExpressionParser): Expression {
  const { tokens } = parser;
  const writtenName = tokens.name().name;
  const name = writtenName.toLowerCase();
  const made = tokens.bracketed(() => readSpecial(parser, name) ?? readOrdinary(parser, name));
  if (made.kind !== "call") return made;
  if (tokens.accept("within", "group")) {
    const operands = tokens.bracketed(() => readClause(parser, "order"));
    return { kind: "opaque", operands };
  }
  const filter = tokens.accept("filter", "(", "where") ? parser.expression() : undefined;
  if (filter) tokens.expect(")");
  acceptNullsClause(parser);
  return { ...made, writtenName, filter };
}

/** The items after `WORD BY`, or none where that does not come next. */
export function readClause(parser: SqlExpressionParser, word: string): Expression[] {
  const sorts = word === "order" || word === "sort";
  if (!parser.tokens.accept(word, "by")) return [];
  return parser.tokens.separated(() => (sorts ? parser.sortItem() : parser.expression()));
}

export function readWindowSpec(parser: SqlExpressionParser): WindowSpec {
  const { tokens } = parser;
  return tokens.bracketed(() => {
    const partitions = ["partition", "distribute", "cluster"].flatMap((word) => readClause(parser, word));
    const order = ["order", "sort"].flatMap((word) => readClause(parser, word));
    const words: string[] = [];
    if (tokens.sees("rows") || tokens.sees("range")) while (!tokens.sees(")")) words.push(tokens.next().text);
    const frame = words.join(" ").toUpperCase();
    return { partitions, order, frame: frame === "" || /^\w+ BETWEEN [A-Z ]+$/.test(frame) ? frame : undefined };
  });
}
