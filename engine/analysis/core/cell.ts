let clock = 0;

/** A count that rises with every cell made, so that the interpreter can tell which cells were made inside a branch. */
export function tick(): number {
  return ++clock;
}

/**
 * Something that the analysed program can change. It is written only through `Context.write`, so that the
 * interpreter can undo one branch before it runs the next, and then `join` what the branches left.
 */
export class MutableCell<Content> {
  constructor(
    public content: Content,
    /** What is known of a content that may be either. Never called with one content twice. */
    readonly join: (a: Content, b: Content) => Content,
    readonly born = tick(),
  ) {}
}
