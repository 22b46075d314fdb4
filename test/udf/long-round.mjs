// npm run test:udfs -- [--only PATTERN] [--stride N] runs every case on every version of Spark.
import { runTypeScript } from "../../scripts/run-typescript.mjs";

await runTypeScript("test/udf/long-round.ts", process.argv.slice(2));
