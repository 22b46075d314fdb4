/** The positions of duplicate names, except the first occurrence of each. */
export function repeatsIn(names: readonly string[], ignoreCase: boolean): number[] {
  const seen = new Set<string>();
  return names.flatMap((name, index) => {
    const key = ignoreCase ? name.toLowerCase() : name;
    if (seen.has(key)) return [index];
    seen.add(key);
    return [];
  });
}

/** The same names, with a number after each repeat. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names.map((name) => name.toLowerCase()));
  const repeats = new Set(repeatsIn(names, true));
  return names.map((name, index) => {
    if (!repeats.has(index)) return name;
    let suffix = 2;
    while (taken.has(`${name}_${suffix}`.toLowerCase())) suffix++;
    taken.add(`${name}_${suffix}`.toLowerCase());
    return `${name}_${suffix}`;
  });
}
