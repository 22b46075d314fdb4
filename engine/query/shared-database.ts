import type { Source } from "../formats/source";
import { Scratch } from "../storage/scratch";
import { Database } from "./database";

const SMALL_BYTES = 2 ** 20;

/**
 * One database for many small sources, since starting DuckDB takes longer than reading such a file. Each frame can
 * reach the temporary files of the others, so this is not for frames that run a user's SQL.
 */
export class SharedDatabase {
  /** The frames' own temporary folders go inside it. */
  readonly scratch = new Scratch();
  private database: Promise<Database> | undefined;

  suits({ readsInPlace, schema }: Source): boolean {
    return readsInPlace.length === 0 && schema.bytes <= SMALL_BYTES;
  }

  async borrow(): Promise<Database> {
    this.database ??= Database.open([], this.scratch.folder);
    return (await this.database).shared();
  }

  async close(): Promise<void> {
    await this.database?.then(
      (database) => database.close(),
      () => {},
    );
    this.scratch.remove();
  }
}
