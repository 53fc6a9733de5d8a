import type { Revision } from "../names/index.ts";
import type { Actor, CommitRecord, CommitRecords } from "../plugin/index.ts";
import type { Database } from "../store/index.ts";

type Row = Omit<CommitRecord, "user" | "token"> & Readonly<Record<"user" | "token", string | null>>;

const fromRow = (row: Row): CommitRecord => ({
  ...row,
  user: row.user ?? undefined,
  token: row.token ?? undefined,
});

export class StoredCommitRecords implements CommitRecords {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(revisions: readonly Revision[], { user, via, token }: Actor): void {
    this.#database.transaction(() => {
      for (const revision of revisions) {
        this.#database.run(
          "INSERT OR REPLACE INTO commits VALUES (?, ?, ?, ?, ?)",
          revision,
          user ?? null,
          via,
          Date.now(),
          token ?? null,
        );
      }
    });
  }

  get(revision: Revision): CommitRecord | undefined {
    const row = this.#database.get<Row>("SELECT * FROM commits WHERE revision = ?", revision);
    return row && fromRow(row);
  }

  by(user: string): CommitRecord[] {
    return this.#database
      .all<Row>("SELECT * FROM commits WHERE user = ? ORDER BY rowid DESC", user)
      .map(fromRow);
  }
}
