/** Whether something holds; undefined if the facts do not say. */
export type Truth = boolean | undefined;

export function allOf(...truths: Truth[]): Truth {
  if (truths.includes(false)) return false;
  return truths.includes(undefined) ? undefined : true;
}

export function anyOf(...truths: Truth[]): Truth {
  return not(allOf(...truths.map(not)));
}

export function not(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** Turns true into unknown, for something that the data allows but cannot prove. */
export function perhaps(truth: Truth): Truth {
  return truth === false ? false : undefined;
}
