const expressions = new Map<string, RegExp>();

/** Whether a pattern matches the text from end to end, as a source reads the `matching` test. */
export function matchesWhole(pattern: string, text: string): boolean {
  const expression = expressions.get(pattern) ?? new RegExp(`^(?:${pattern})$`, "su");
  expressions.set(pattern, expression);
  return expression.test(text);
}
