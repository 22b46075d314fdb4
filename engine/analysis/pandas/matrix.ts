import type { PandasType } from "../../schema/pandas-type";
import type { Context } from "../core/context";
import type { RowCount } from "../core/shape";
import type { Site } from "../core/site";
import { type BinaryOperator, Model, type Value } from "../core/value";
import { resultType } from "./dtypes";
import { isScalar, operandOf } from "./operands";

/** An array of two dimensions. */
export class Matrix extends Model {
  constructor(
    readonly type: PandasType,
    readonly rows: RowCount,
    readonly width: number | undefined,
  ) {
    super();
  }

  override binary(
    operator: BinaryOperator,
    other: Value,
    reflected: boolean,
    _site: Site,
    context: Context,
  ): Value | undefined {
    if (!isScalar(other)) return undefined;
    const operand = operandOf(other, context);
    return new Matrix(
      reflected ? resultType(operator, operand, this) : resultType(operator, this, operand),
      this.rows,
      this.width,
    );
  }
}
