import { readFileSync } from "node:fs";
import { formatBytes } from "../values/words";
import type { BatchPosition, WorkerFailure } from "./messages";
import type { UdfLocation } from "./types";
import type { WorkerEnded } from "./worker";

/** A worker's exit status when it exceeds its memory limit. */
const OUT_OF_MEMORY_STATUS = 86;
const STACK_LINE = /^\s*File "(.+)", line (\d+),? in (.+)$/gm;
const NOT_THE_USERS = /(site|dist)-packages|[\\/]lib[\\/]python|[\\/]Lib[\\/]|framelens_udf|pyspark\.zip|^</;

function textOf(path: string | undefined): string {
  try {
    return readFileSync(path ?? "", "utf8");
  } catch {
    return "";
  }
}

/** The user's own frames in a stack that Python printed, in the order of the text. */
export function usersFrames(stack: string): UdfLocation[] {
  return [...stack.matchAll(STACK_LINE)].flatMap(([, file = "", line, name = ""]) => {
    if (NOT_THE_USERS.test(file)) return [];
    const code = textOf(file).split("\n")[Number(line) - 1]?.trim() ?? "";
    return { file, line: Number(line), function: name.trim(), code };
  });
}

function causeOf(
  { ending: { code, signal } }: WorkerEnded,
  memoryLimit: number,
): Pick<WorkerFailure, "stage" | "type" | "message"> {
  if (code === OUT_OF_MEMORY_STATUS) {
    return {
      stage: "memory",
      type: "MemoryError",
      message: `Python exceeded its memory limit of ${formatBytes(memoryLimit)}.`,
    };
  }
  if (signal === "SIGKILL") {
    return { stage: "memory", type: signal, message: "Python was killed, most likely because memory ran out." };
  }
  return {
    stage: "crash",
    type: signal ?? "Exit",
    message: signal ? `Python crashed with ${signal}.` : `Python ended with status ${code}.`,
  };
}

/** `place` is used if the crash left no traceback. `positionFile` is where the task recorded its current batch. */
export function describeCrash(
  ended: WorkerEnded,
  memoryLimit: number,
  place: { file: string; line: number },
  positionFile?: string,
): WorkerFailure {
  const trace = usersFrames(ended.errorText).reverse();
  const { file, line } = trace.at(-1) ?? place;
  const noted = /^\{.*\}$/m.exec(textOf(positionFile))?.[0];
  const position: BatchPosition | null = noted ? JSON.parse(noted) : null;
  return { ...causeOf(ended, memoryLimit), file, line, trace, position };
}
