import type { Context } from "../../core/context";
import { Model, type Value } from "../../core/value";
import { UNKNOWN } from "../../core/values";
import { aliased, eitherRelation, loose, type Relation, UNKNOWN_RELATION } from "./relation";

class View extends Model {
  constructor(readonly relation: Relation) {
    super();
  }

  override join(other: Model): Value | undefined {
    return other instanceof View ? new View(eitherRelation(this.relation, other.relation)) : undefined;
  }
}

function keyFor(name: readonly string[]): string {
  return name.join(".").replaceAll("`", "").toLowerCase();
}

/** With no relation, forgets the view. */
export function setView(context: Context, name: readonly string[], relation: Relation | undefined): void {
  context.registry("views").set(keyFor(name), relation ? new View(relation) : UNKNOWN);
}

/** A view whose name is not known may replace any other. */
export function forgetViews(context: Context): void {
  context.registry("views").clear();
}

/** A temporary view that the program has made. Any other table is unknown. */
export function readTable(context: Context, name: readonly string[]): Relation {
  const view = context.registry("views").get(keyFor(name));
  if (!(view instanceof View)) return UNKNOWN_RELATION;
  return aliased({ ...view.relation, columns: view.relation.columns.map(loose) }, name);
}
