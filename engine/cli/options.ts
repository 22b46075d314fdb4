import { type Command, InvalidArgumentError, Option } from "commander";
import { readEnvironment } from "../environment/environment";
import { checkedZone, type ProfileLayer, SPARK_VERSIONS, type SparkVersion } from "../forecast/profile";

type Switch = "on" | "off";

export interface CommonOptions {
  json?: boolean;
  python?: string;
  spark?: SparkVersion;
  pandas?: "2" | "3";
  arrow?: Switch;
  fallback?: Switch;
  safeCasts?: Switch;
  connect?: boolean;
  driverTz?: string;
  sessionTz?: string;
  pythonVersion?: string;
  maxRows?: number;
  maxPandasMb?: number;
  maxSparkMb?: number;
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text))) {
    throw new InvalidArgumentError("Expected a whole number, 0 or more.");
  }
  return Number(text);
}

function pythonVersion(text: string): string {
  if (!/^3\.\d+$/.test(text)) throw new InvalidArgumentError("Expected a version such as 3.12.");
  return text;
}

/** Adds the flags that every command accepts. */
export function withCommonOptions(command: Command): Command {
  const choice = (flags: string, help: string, choices: readonly string[] = ["on", "off"]): Option =>
    new Option(flags, help).choices(choices);
  return command
    .option("--json", "print one JSON document and nothing else")
    .optionsGroup("Profile:")
    .option("--python <path>", "the interpreter whose packages set the profile")
    .addOption(choice("--spark <version>", "the Spark version", SPARK_VERSIONS))
    .addOption(choice("--pandas <version>", "the pandas version", ["2", "3"]))
    .addOption(choice("--arrow <switch>", "whether conversions use Arrow"))
    .addOption(choice("--fallback <switch>", "whether a conversion may fall back from Arrow"))
    .addOption(choice("--safe-casts <switch>", "whether Arrow rejects casts that lose data"))
    .option("--connect", "forecast for Spark Connect instead of classic Spark")
    .option("--driver-tz <zone>", "the driver's time zone (default: this machine's)", checkedZone)
    .option("--session-tz <zone>", "spark.sql.session.timeZone (default: the driver's)", checkedZone)
    .option("--python-version <3.N>", "the Python version, which affects the size of Python objects", pythonVersion)
    .option("--max-rows <count>", "warn above this many rows in pandas (default: 1000000)", wholeNumber)
    .option("--max-pandas-mb <size>", "warn above this many MB in pandas (default: 2048)", wholeNumber)
    .option("--max-spark-mb <size>", "warn above this many MB sent to Spark (default: 100)", wholeNumber);
}

function isOn(value: Switch | undefined): boolean | undefined {
  return value === undefined ? undefined : value === "on";
}

/** The profile layers from the environment and the flags. Code that is being checked adds a layer of its own. */
export function profileLayers(options: CommonOptions): ProfileLayer[] {
  const flags: ProfileLayer = {
    origin: "choice",
    settings: {
      spark: options.spark,
      pandas: options.pandas && (Number(options.pandas) as 2 | 3),
      python: options.pythonVersion,
      connect: options.connect,
      arrow: isOn(options.arrow),
      fallback: isOn(options.fallback),
      safeCasts: isOn(options.safeCasts),
      driverZone: options.driverTz,
      sessionZone: options.sessionTz,
      maxPandasRows: options.maxRows,
      maxPandasMegabytes: options.maxPandasMb,
      maxSparkMegabytes: options.maxSparkMb,
    },
  };
  return [...readEnvironment({ folder: process.cwd(), python: options.python }), flags];
}
