import { InputError } from "../errors";
import { FileFrame } from "../query/file-frame";
import { Scratch } from "../storage/scratch";
import type { TaskContext } from "../task-context";
import type { Frame } from "./frame";
import { openFrame } from "./open";

/** The frame itself, or a temporary copy of one that lives in Python, which goes when the copy is closed. */
export async function asFileFrame(frame: Frame, work: TaskContext): Promise<FileFrame> {
  if (frame instanceof FileFrame) return frame;
  if (frame.toFile === undefined) throw new InputError("This frame's rows cannot be copied.");
  const scratch = new Scratch();
  try {
    const copy = await openFrame(await frame.toFile(scratch.folder, work), {}, { signal: work.signal });
    copy.afterClose(() => scratch.remove());
    return copy;
  } catch (error) {
    scratch.remove();
    throw error;
  }
}
