import { once } from "../../once";
import { containsType, knownSparkType, type SparkField, type SparkType, UNKNOWN } from "../../schema/spark-type";
import { declareAs, sendAs, sendAsText } from "../code/column-fixes";
import { type Fix, THROUGH_ARROW } from "../code/fix";
import type { PandasColumn, Refusal } from "../conversion";
import { named } from "../facts/values";
import { type ResolvedProfile, sparkAtLeast } from "../profile";
import { type FindingDraft, raises } from "../rule";
import { allNullColumn } from "../rules/all-null-column";
import { nullNotAllowed } from "../rules/null-not-allowed";
import { typeChanged } from "../rules/type-changed";
import { castViaArrow } from "./arrow-casts";
import { arrowTypeOf } from "./arrow-inference";
import { conversion, type FieldConversion, joined, refusing } from "./field-conversion";
import { type PandasValues, slotOf } from "./pandas-values";
import { castViaRows } from "./row-casts";
import { inferRows } from "./row-inference";

/** The conversion of one pandas column to Spark, with or without Arrow. */
export class ColumnConversion {
  private readonly slot: PandasValues;
  /** With no schema, through Arrow. */
  readonly natural: () => FieldConversion;
  readonly viaArrow: () => FieldConversion;

  constructor(
    private readonly column: PandasColumn,
    private readonly declared: SparkField | undefined,
    private readonly profile: ResolvedProfile,
  ) {
    this.slot = slotOf(column);
    this.natural = once(() => arrowTypeOf(this.slot, profile));
    this.viaArrow = once(() => this.convertWithArrow());
  }

  viaRows(): Pick<FieldConversion, "type" | "drafts"> {
    const { slot, declared, profile } = this;
    if (declared) {
      const context = { declared: true, fix: this.ownType(), profile };
      return {
        type: declared.type,
        drafts: [...castViaRows(slot, declared.type, context), ...this.forbiddenNulls(declared)],
      };
    }
    const { type, drafts } = inferRows(slot, profile);
    if (drafts.some(raises)) return { type: UNKNOWN, drafts };
    if (containsType(type, (part) => part.kind === "void"))
      return { type: UNKNOWN, drafts: allNullColumn(slot.values, false, true, this.natural().type) };
    const cast = castViaRows(slot, type, { declared: false, fix: THROUGH_ARROW, profile });
    return { type, drafts: [...drafts, ...cast, ...(cast.length === 0 ? this.widened(type) : [])] };
  }

  private convertWithArrow(): FieldConversion {
    const { slot, declared, profile } = this;
    const storage = conversion(UNKNOWN, [], this.storageRefusals());
    if (declared) {
      const cast = castViaArrow(slot, declared.type, { declared: true, fix: this.ownType(), profile });
      const nulls = this.forbiddenNulls(declared).map((draft) => ({
        ...draft,
        reason: "because it has a null and is declared not null",
      }));
      return joined(declared.type, [storage, cast, conversion(UNKNOWN, [], nulls)]);
    }
    const natural = this.natural();
    // Connect sends what pyarrow makes of these, with no cast to look into.
    const settled = natural.refusals.some((refusal) => refusal.holds) || natural.drafts.length > 0;
    if (settled) return joined(natural.type, [natural, storage]);
    const empty = allNullColumn(slot.values, true, natural.type.kind === "void", natural.type);
    return joined(natural.type, [
      natural,
      storage,
      castViaArrow(slot, natural.type, { declared: false, fix: sendAsText(slot.values), profile }),
      conversion(UNKNOWN, empty),
    ]);
  }

  /** The fix that replaces a declared type by the column's own. */
  private ownType(): Fix | null {
    const { type, refusals } = this.natural();
    const certain = refusals.find((refusal) => refusal.holds);
    if (certain) return certain.fix;
    return containsType(type, (part) => part.kind === "unknown")
      ? { target: null, needsArrow: true }
      : declareAs(this.slot.values, type);
  }

  private forbiddenNulls({ type, nullable }: SparkField): FindingDraft[] {
    const { values } = this.slot;
    return nullable ? [] : nullNotAllowed(values, values.missing(), declareAs(values, type));
  }

  /** Refusals caused by how pandas stores the values, not by their type. */
  private storageRefusals(): Refusal[] {
    const { values, contents, category } = this.slot;
    const [content] = contents ?? [];
    const { sparse } = this.column.type;
    if (sparse !== undefined) {
      // `to_dense()` would turn the NaN among sparse integers into a number.
      const floats = /^Sparse\[(u?int|bool).*nan/.test(sparse) ? '.astype("Sparse[float64]")' : "";
      const fix = sendAs(values, this.natural().type, (series) => `${series}${floats}.sparse.to_dense()`);
      return refusing(values, "because it is sparse", fix);
    }
    const asObjects = sendAs(values, this.natural().type, (series) => `${series}.astype(object)`);
    if (category && content?.kind === "int")
      return refusing(values, "because it has integer categories and a missing value", asObjects, values.missing());
    if (content?.kind !== "str" || sparkAtLeast(this.profile, "4.3")) return [];
    // Before 4.3 each batch must come from one chunk.
    const batch =
      this.profile.connect || this.profile.batchRows <= 0 ? Number.POSITIVE_INFINITY : this.profile.batchRows;
    const split = (content.chunks ?? [])
      .filter((rows) => rows > 0)
      .slice(0, -1)
      .some((rows) => rows % batch !== 0);
    return refusing(values, "because its strings are stored in several chunks", asObjects, undefined, split);
  }

  /** Findings for types that are wider without Arrow than with it. */
  private widened(type: SparkType): FindingDraft[] {
    const natural = this.natural();
    const [own, given] = [knownSparkType(natural.type), knownSparkType(type)];
    if (own === null || given === null || own === given || natural.refusals.length > 0) return [];
    const { values } = this.slot;
    return typeChanged(
      values,
      `Without Arrow, ${named(values)} becomes ${given} instead of ${own}.`,
      THROUGH_ARROW,
      true,
    );
  }
}
