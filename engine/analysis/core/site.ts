/** Python text: a file, or the code cells of a notebook one after another. */
export interface PythonSource {
  readonly path: string;
  readonly text: string;
  /** For a notebook, the cells that hold Python. The text between them is not read. */
  readonly cells?: readonly { start: number; end: number }[];
}

/** A stretch of a source, in UTF-16 offsets with the end left out. */
export interface Site {
  readonly source: PythonSource;
  readonly start: number;
  readonly end: number;
}

export function textAt(site: Site): string {
  return site.source.text.slice(site.start, site.end);
}

/** From the start of one site to the end of a later one. */
export function between(first: Site, last: Site): Site {
  return { source: first.source, start: first.start, end: last.end };
}

export function contains(outer: Site, inner: Site): boolean {
  return outer.source === inner.source && outer.start <= inner.start && inner.end <= outer.end;
}
