import { DAY_TO_SECOND, type SparkType, sparkField } from "../../../schema/spark-type";
import { sqlText } from "../expressions/expression";
import {
  BIGINT,
  CALENDAR_INTERVAL,
  DATE,
  DOUBLE,
  decimal,
  INT,
  isDatetime,
  isUnknownOrOpaque,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  UNTYPED,
  YEAR_TO_MONTH,
} from "../types/basic";
import { applied, unnamed } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

const TIME: SparkType = { kind: "time", precision: 6 };

/** What `timestamp` means in this session. */
function sessionTimestamp({ environment }: Invocation): SparkType {
  return environment.setting("spark.sql.timestampType") === "timestamp_ntz" ? TIMESTAMP_NTZ : TIMESTAMP;
}

/** For functions that keep a timestamp without a zone as it is. */
function timestampLike(index: number): (call: Invocation) => SparkType {
  return (call) => {
    const type = call.type(index);
    if (isUnknownOrOpaque(type)) return UNTYPED;
    return type.kind === "timestamp_ntz" ? type : TIMESTAMP;
  };
}

function timeWindow(call: Invocation): SparkType {
  const bound = timestampLike(0)(call);
  return { kind: "struct", fields: [sparkField("start", bound), sparkField("end", bound)] };
}

function extracted(call: Invocation): SparkType {
  const field = call.string(0);
  if (field === undefined || !(isDatetime(call.type(1)) || call.type(1).kind === "string")) return UNTYPED;
  return /^(s|secs?|seconds?)$/i.test(field) ? decimal(8, 6) : INT;
}

/** Python takes the parts by keyword in another order than SQL does, and `try_` leaves out the zone. */
function madeTimestamp(call: Invocation): string | undefined {
  if (call.args.length === 3 && call.python) return applied(call.name, [call.at(1), call.at(2), call.at(0)]);
  return call.args.length === 7 && call.name.startsWith("try") ? undefined : applied(call.name, call.args);
}

export const TIME_FUNCTIONS: FunctionTable = {
  "year quarter month day dayofmonth dayofweek dayofyear weekday weekofyear hour minute second unix_date(col)": INT,
  "dayname monthname(col)": STRING,
  "current_date curdate()": { type: DATE, shown: "current_date", nulls: "never" },
  "current_timestamp now()": { type: TIMESTAMP, nulls: "never" },
  "localtimestamp()": TIMESTAMP_NTZ,
  "current_timezone()": STRING,
  "current_time(precision=6)": (call) => {
    const precision = call.args.length > 0 ? call.number(0) : 6;
    return precision === undefined ? UNTYPED : { kind: "time", precision };
  },
  "date_add date_sub(start, days)": DATE,
  "dateadd(start, days)": { type: DATE, shown: "date_add" },
  "add_months(start, months)": DATE,
  "datediff date_diff(end, start)": INT,
  "months_between(date1, date2, roundOff=true)": DOUBLE,
  "last_day(date)": DATE,
  "next_day(date, $dayOfWeek)": DATE,
  "trunc(date, $format)": DATE,
  "date_trunc($format, timestamp)": TIMESTAMP,
  "date_format(date, $format)": STRING,
  "date_from_unix_date(days)": DATE,
  "date_part(field, source)": extracted,
  "extract datepart(field, source)": {
    type: extracted,
    shown: (call) => sqlText`${call.name}(${call.text(0)} FROM ${call.text(1)})`,
  },
  "to_date try_to_date(col, $format?)": DATE,
  "to_timestamp(col, $format?)": sessionTimestamp,
  "try_to_timestamp(col, format?)": sessionTimestamp,
  "to_timestamp_ltz(timestamp, format?)": TIMESTAMP,
  "to_timestamp_ntz(timestamp, format?)": TIMESTAMP_NTZ,
  "from_unixtime(timestamp, $format=yyyy-MM-dd HH:mm:ss)": STRING,
  "unix_timestamp(timestamp=current_timestamp(), $format=yyyy-MM-dd HH:mm:ss)": BIGINT,
  "to_unix_timestamp(timestamp, format=yyyy-MM-dd HH:mm:ss)": BIGINT,
  "unix_seconds unix_millis unix_micros(col)": BIGINT,
  "unix_nanos(col)": decimal(21, 0),
  "timestamp_seconds timestamp_millis timestamp_micros(col)": TIMESTAMP,
  "timestamp_nanos(col)": UNTYPED,
  "from_utc_timestamp to_utc_timestamp(timestamp, $tz)": TIMESTAMP,
  "convert_timezone(sourceTz=current_timezone(), targetTz, sourceTs)": {
    type: TIMESTAMP_NTZ,
    shown: (call) =>
      call.args.length === 2
        ? sqlText`convert_timezone(current_timezone(), ${call.text(0)}, ${call.text(1)})`
        : applied(call.name, call.args),
  },
  "timestampadd($unit, quantity, ts)": timestampLike(2),
  "timestampdiff($unit, start, end)": BIGINT,
  "make_date(year, month, day)": DATE,
  "make_timestamp try_make_timestamp(years?, months?, days?, hours?, mins?, secs?, timezone?, date?, time?)": {
    type: sessionTimestamp,
    shown: madeTimestamp,
  },
  "make_timestamp_ltz try_make_timestamp_ltz(years, months, days, hours, mins, secs, timezone?)": TIMESTAMP,
  "make_timestamp_ntz try_make_timestamp_ntz(years?, months?, days?, hours?, mins?, secs?, date?, time?)":
    TIMESTAMP_NTZ,
  "make_interval try_make_interval(years=0, months=0, weeks=0, days=0, hours=0, mins=0, secs=0)": {
    type: CALENDAR_INTERVAL,
    shown: (call) => (call.python ? applied(call.name, call.args) : undefined),
  },
  "make_dt_interval(days=0, hours=0, mins=0, secs=0)": {
    type: DAY_TO_SECOND,
    shown: (call) => (call.python ? applied(call.name, call.args) : undefined),
  },
  "make_ym_interval(years=0, months=0)": YEAR_TO_MONTH,
  "make_time(hour, minute, second)": TIME,
  "to_time try_to_time(str, format?)": TIME,
  "time_from_seconds time_from_millis time_from_micros(col)": TIME,
  "time_to_millis time_to_micros(col)": BIGINT,
  "time_to_seconds(col)": UNTYPED,
  "time_diff(unit, start, end)": BIGINT,
  "time_trunc(unit, time)": (call) => call.type(1),
  "time_bucket(bucket_size, ts, origin?)": { type: timestampLike(1), shown: unnamed },
  "window(timeColumn, $windowDuration, $slideDuration?, $startTime?)": {
    type: timeWindow,
    named: "window",
    shown: unnamed,
  },
  "session_window(timeColumn, $gapDuration)": { type: timeWindow, named: "session_window", shown: unnamed },
  "window_time(windowColumn)": (call) => {
    const type = call.type();
    return (type.kind === "struct" && type.fields[0]?.type) || UNTYPED;
  },
  "years months days hours(col)": UNTYPED,
  "bucket(numBuckets, col)": { type: UNTYPED, shown: unnamed },
};
