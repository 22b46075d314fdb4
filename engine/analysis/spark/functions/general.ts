import type { SparkType } from "../../../schema/spark-type";
import { sqlText } from "../expressions/expression";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  INT,
  STRING,
  typeFromDdl,
  UNTYPED,
  VARIANT,
  VOID,
  withoutLengths,
} from "../types/basic";
import { commonType } from "../types/coercion";
import { applied, common, first, STRINGS, showing, unnamed } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

/** The type that an argument names. */
function typeNamedAt(index: number): (call: Invocation) => SparkType {
  return (call) => {
    const ddl = call.string(index);
    return ddl === undefined ? UNTYPED : withoutLengths(typeFromDdl(ddl));
  };
}

function commonAfterFirst(call: Invocation): SparkType {
  return commonType(call.types().slice(1), call.environment);
}

function assertion(call: Invocation): string | undefined {
  return call.args.length > 1 ? applied(call.name, call.args) : undefined;
}

export const GENERAL_FUNCTIONS: FunctionTable = {
  "coalesce(*cols)": { type: common, nulls: "all" },
  "nvl ifnull(col1, col2)": { type: common, nulls: "all" },
  "nvl2(col1, col2, col3)": commonAfterFirst,
  "if(condition, then, otherwise)": { type: commonAfterFirst, shown: (call) => sqlText`(${applied("IF", call.args)})` },
  "nullifzero(col)": first,
  "zeroifnull(col)": { type: (call) => commonType([call.type(), INT], call.environment), nulls: "never" },
  "isnull(col)": { type: BOOLEAN, nulls: "never", shown: (call) => sqlText`(${call.text()} IS NULL)` },
  "isnotnull(col)": { type: BOOLEAN, nulls: "never", shown: (call) => sqlText`(${call.text()} IS NOT NULL)` },
  "equal_null(col1, col2)": BOOLEAN,
  "assert_true(col, $errMsg?)": { type: VOID, shown: assertion },
  "raise_error($errMsg)": { type: VOID, shown: unnamed },
  "monotonically_increasing_id input_file_block_length input_file_block_start()": { type: BIGINT, nulls: "never" },
  "spark_partition_id()": { type: INT, nulls: "never", shown: "SPARK_PARTITION_ID" },
  "input_file_name current_catalog current_path current_user version()": STRING,
  "user session_user()": {
    type: STRING,
    shown: (call) => (call.environment.since("4.0") ? `${call.name}()` : "current_user()"),
  },
  "current_database current_schema()": {
    type: STRING,
    shown: (call) => (call.environment.since("4.0") ? "current_schema()" : "current_database()"),
  },
  "reflect java_method try_reflect(*cols)": STRING,
  "unwrap_udt(col)": UNTYPED,

  "from_json(col, $schema, options?)": {
    type: typeNamedAt(1),
    shown: (call) => {
      const { kind } = typeNamedAt(1)(call);
      return kind === "unknown" ? undefined : kind === "map" ? "entries" : showing(1)(call);
    },
  },
  "from_csv from_xml(col, $schema, options?)": { type: typeNamedAt(1), shown: showing(1) },
  "to_json to_csv to_xml(col, options?)": { type: STRING, shown: showing(1) },
  "schema_of_json($json, options?)": { type: STRING, shown: showing(1) },
  "schema_of_csv($csv, options?)": { type: STRING, shown: showing(1) },
  "schema_of_xml($xml, options?)": { type: STRING, shown: showing(1) },
  "get_json_object(col, $path)": STRING,
  "json_array_length(col)": INT,
  "json_object_keys(col)": STRINGS,

  "parse_json try_parse_json to_variant_object(col)": VARIANT,
  "is_variant_null is_valid_variant(v)": BOOLEAN,
  "schema_of_variant(v)": STRING,
  "variant_get try_variant_get(v, $path, $targetType)": {
    type: (call) => (call.args.length > 2 ? typeNamedAt(2)(call) : VARIANT),
    shown: showing(2),
  },
  "variant_insert try_variant_insert variant_array_append try_variant_array_append(v, $path, value)": VARIANT,
  "variant_set try_variant_set(v, $path, value, create_if_missing=true)": VARIANT,
  "variant_delete(v, *$paths)": VARIANT,
  "variant_strip_nulls(v, include_arrays=true)": VARIANT,

  "st_asbinary(geo, $endianness?)": { type: BINARY, shown: unnamed },
  "st_geogfromwkb st_geomfromwkb(wkb, srid?)": { type: UNTYPED, shown: unnamed },
  "st_setsrid(geo, srid)": UNTYPED,
  "st_srid(geo)": INT,
};
