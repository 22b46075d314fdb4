import { ANY, type DuckDBConnection, DuckDBScalarFunction, type DuckDBValue, INTEGER, VARCHAR } from "@duckdb/node-api";

const NAME = "engine_callback";

/** It is given no null. */
export type Callback = (value: DuckDBValue) => string | null;

/** Lets a query call our own code for what SQL cannot do exactly. A call takes about a microsecond. */
export class Callbacks {
  private readonly numbers = new Map<string, number>();
  private readonly callbacks: Callback[] = [];

  static areUsedBy(sql: string): boolean {
    return sql.includes(NAME);
  }

  register(connection: DuckDBConnection): void {
    const { callbacks } = this;
    const scalar = DuckDBScalarFunction.create({
      name: NAME,
      parameterTypes: [ANY, INTEGER],
      returnType: VARCHAR,
      mainFunction(_info, input, output) {
        const [values, numbers] = [input.getColumnVector(0), input.getColumnVector(1)];
        const { rowCount } = input;
        const callback = rowCount > 0 ? callbacks[Number(numbers.getItem(0))] : undefined;
        for (let row = 0; row < rowCount; row++) {
          const value = values.getItem(row);
          output.setItem(row, value === null ? null : (callback?.(value) ?? null));
        }
        output.flush();
      },
    });
    connection.registerScalarFunction(scalar);
  }

  /** SQL for the callback's text. Callbacks that do the same share a `key`, and so give the same SQL. */
  call(sql: string, key: string, callback: Callback): string {
    const number = this.numbers.get(key) ?? this.callbacks.push(callback) - 1;
    this.numbers.set(key, number);
    return `${NAME}(${sql}, ${number})`;
  }
}
