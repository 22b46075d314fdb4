import { type Site, textAt } from "../core/site";
import { type Items, Model, Slice, type Value } from "../core/value";
import { bool, joinAll, lengthOf, NONE, samples, sequence, UNKNOWN } from "../core/values";
import type { AttributeNode, Comprehension, ExpressionNode, Interpolation, Name } from "../syntax/tree";
import { attributeOf, itemOf } from "./access";
import { assign } from "./assign";
import { BUILTINS } from "./builtins";
import { evaluateCall } from "./calls";
import { dictFrom, entriesIn } from "./dicts";
import { formattedOutline } from "./formatting";
import { defineFunction } from "./functions";
import { allOf, binary, compare, truthOf, unary } from "./operators";
import { viewOf } from "./recorder";
import type { Run } from "./run";
import { joinAlternatives, Scope } from "./scope";
import { concatenated, MAX_ITEMS, one, setOf } from "./sequences";
import { boundedText } from "./strings";

/** The most nested expressions and calls, well below a stack overflow. A chain of methods takes one for each link. */
const MAX_DEPTH = 700;
const ABOUT_COLUMNS = /column|cols|schema|dtypes|field/i;

type Node<Type extends ExpressionNode["type"]> = Extract<ExpressionNode, { type: Type }>;

export function evaluate(run: Run, node: ExpressionNode): Value {
  if (node.type === "constant") return node.value;
  if (run.depth >= MAX_DEPTH) return UNKNOWN;
  run.steps++;
  run.depth++;
  const value = evaluateNode(run, node);
  run.depth--;
  return value;
}

function evaluateNode(run: Run, node: Exclude<ExpressionNode, { type: "constant" }>): Value {
  switch (node.type) {
    case "name":
      return readName(run, node);
    case "call":
      return evaluateCall(run, node);
    case "attribute":
      return readAttribute(run, evaluate(run, node.owner), node);
    case "subscript":
      return readItem(run, node);
    case "formatted":
      return boundedText(interpolate(run, node.parts));
    case "slice": {
      const [start = NONE, stop = NONE, step = NONE] = node.bounds.map((bound) => bound && evaluate(run, bound));
      return new Slice(start, stop, step);
    }
    case "binary":
      return binary(run, node.operator, evaluate(run, node.left), evaluate(run, node.right), node);
    case "unary":
      return unary(run, node.operator, evaluate(run, node.operand), node);
    case "compare":
      return evaluateComparison(run, node);
    case "logical":
      return evaluateLogical(run, node);
    case "conditional": {
      const { truth, guards } = decide(run, node.test);
      if (truth !== undefined) return evaluate(run, truth ? node.whenTrue : node.whenFalse);
      return either(run, guards, [() => evaluate(run, node.whenTrue), () => evaluate(run, node.whenFalse)]);
    }
    case "display":
      return evaluateDisplay(run, node);
    case "dict":
      return dictFrom(
        node.entries.map(({ key, value }) =>
          key
            ? { items: [[evaluate(run, key), evaluate(run, value)]], complete: true }
            : entriesIn(run, evaluate(run, value)),
        ),
      );
    case "comprehension":
      return evaluateComprehension(run, node);
    case "function":
      return defineFunction(run, node);
    case "named": {
      const value = evaluate(run, node.value);
      assign(run, node.target, value, node);
      return value;
    }
    case "yield":
      return evaluateYield(run, node);
    case "starred":
    case "missing":
      return UNKNOWN;
  }
}

function readName(run: Run, node: Name): Value {
  const bound = run.scope.find(node.id) ?? BUILTINS.get(node.id) ?? UNKNOWN;
  const value = bound === UNKNOWN ? (run.domain.global(node.id, run) ?? bound) : bound;
  run.recorder.read(node, value);
  return value;
}

function readAttribute(run: Run, owner: Value, node: AttributeNode): Value {
  const view = viewOf(owner);
  if (view) run.recorder.noteColumnScope(node.name, "attribute", [view]);
  const value = node.name.id === "" ? UNKNOWN : attributeOf(run, owner, node.name.id, node.name);
  if (!(value instanceof Model)) return value;
  const behind = view ?? run.recorder.behind(owner);
  if (behind) run.recorder.made(node.name, value, behind);
  else run.recorder.read(node.name, value);
  return value;
}

/** The brackets of a subscript or call, with what is between them. */
export function tailOf(node: Site, head: Site): Site {
  return { source: node.source, start: head.end, end: node.end };
}

function readItem(run: Run, node: Node<"subscript">): Value {
  const owner = evaluate(run, node.owner);
  const behind = run.recorder.behind(owner);
  const brackets = tailOf(node, node.owner);
  if (behind) run.recorder.noteColumnScope(brackets, "text", [behind]);
  const value = itemOf(run, owner, evaluate(run, node.key), node.key);
  run.recorder.made(brackets, value, behind);
  return value;
}

function interpolate(run: Run, parts: readonly (string | Interpolation)[]): string {
  const texts = parts.map((part) =>
    typeof part === "string"
      ? part
      : formattedOutline(evaluate(run, part.value), part.conversion, interpolate(run, part.format)),
  );
  return texts.join("");
}

function evaluateComparison(run: Run, node: Node<"compare">): Value {
  let left = evaluate(run, node.left);
  const results = node.links.map(({ relation, right }) => {
    const previous = left;
    left = evaluate(run, right);
    return compare(run, relation, previous, left, node);
  });
  return results.length === 1 ? (results[0] as Value) : bool(allOf(results.map(truthOf)));
}

export interface Decision {
  value: Value;
  truth: boolean | undefined;
  /** Whether an undecided test may be a check that a column is there, which would keep its absence from raising. */
  guards: boolean;
}

export function decide(run: Run, test: ExpressionNode): Decision {
  const { framesPassed } = run;
  const value = evaluate(run, test);
  const truth = truthOf(value);
  return {
    value,
    truth,
    guards: truth === undefined && (run.framesPassed > framesPassed || ABOUT_COLUMNS.test(textAt(test))),
  };
}

function either(run: Run, guards: boolean, alternatives: (() => Value)[]): Value {
  const fork = run.history.fork();
  run.guarded += Number(guards);
  const values = alternatives.map((alternative) => {
    const value = alternative();
    fork.arrive();
    fork.rewind();
    return value;
  });
  run.guarded -= Number(guards);
  fork.meet(false);
  return values.reduce(joinAlternatives);
}

function evaluateLogical(run: Run, node: Node<"logical">): Value {
  const { value, truth, guards } = decide(run, node.left);
  const stopsAt = node.operator === "or";
  if (truth !== undefined) return truth === stopsAt ? value : evaluate(run, node.right);
  let right = UNKNOWN;
  const evaluateRight = (): Value => {
    right = evaluate(run, node.right);
    return right;
  };
  const result = either(run, guards, [() => value, evaluateRight]);
  // `spark or SparkSession.builder.getOrCreate()` is a session whichever side gives it.
  return stopsAt && right === run.session ? right : result;
}

function evaluateDisplay(run: Run, node: Node<"display">): Value {
  const content: Items<Value> = node.items.some(({ type }) => type === "starred")
    ? concatenated(
        node.items.map((item) =>
          item.type === "starred" ? run.iterate(evaluate(run, item.value)) : one(evaluate(run, item)),
        ),
      )
    : { items: node.items.map((item) => evaluate(run, item)), complete: true };
  return node.kind === "set" ? setOf(content) : sequence(node.kind, content);
}

function evaluateYield(run: Run, node: Node<"yield">): Value {
  const value = node.value ? evaluate(run, node.value) : NONE;
  const { activation } = run;
  if (activation?.yielded) {
    const added = node.from ? run.iterate(value) : one(value);
    run.write(activation.yielded, concatenated([activation.yielded.content, added]));
    for (const item of added.items) activation.results.push({ value: item, site: node.value ?? node });
  }
  return UNKNOWN;
}

function evaluateComprehension(run: Run, node: Comprehension): Value {
  const outer = run.scope;
  const items: Value[] = [];
  let complete = true;
  /** The length, which one clause with no condition keeps. */
  let length: number | undefined;
  const visit = (index: number): void => {
    const clause = node.clauses[index];
    if (clause === undefined) {
      items.push(evaluate(run, node.element));
      return;
    }
    const content = run.iterate(evaluate(run, clause.iterable));
    if (index === 0) run.scope = new Scope("function", outer);
    if (node.clauses.length === 1 && clause.conditions.length === 0) length = lengthOf(content);
    for (const [place, each] of content.items.entries()) {
      const summarise = !content.complete || run.exhausted || items.length >= MAX_ITEMS;
      assign(run, clause.target, summarise ? joinAll(content.items.slice(place)) : each, node);
      const { guarded } = run;
      const passes = clause.conditions.every((condition) => {
        const { truth, guards } = decide(run, condition);
        complete &&= truth !== undefined;
        run.guarded += Number(guards);
        return truth !== false;
      });
      if (passes) visit(index + 1);
      run.guarded = guarded;
      complete &&= !summarise;
      if (summarise) break;
    }
  };
  run.loops++;
  visit(0);
  run.loops--;
  run.scope = outer;
  const content = complete ? { items, complete } : samples(items, length);
  if (node.kind === "dict") return dictFrom([entriesIn(run, sequence("list", content))]);
  return node.kind === "set" ? setOf(content) : sequence("list", content);
}
