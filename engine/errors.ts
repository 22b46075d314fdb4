/** A fault in what the user gave us. Its message is one sentence that names the input and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
