import {
  type Actor,
  type Database,
  defineSchema,
  type Edit,
  type Person,
  type Revision,
  type SourcePath,
  type Wiki,
} from "hookwiki";
import { PROPOSAL_LIMITS } from "./settings.ts";

const DAY = 24 * 60 * 60 * 1000;
const UNFINISHED = "state IN ('draft', 'open', 'returned', 'approving')";

// Proposals are kept here and not in the repository, so that no clone, mirror or history view can show them.
const SCHEMA = defineSchema({
  id: "proposals",
  kind: "durable",
  migrations: [
    `CREATE TABLE proposals (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      account TEXT REFERENCES accounts ON DELETE CASCADE,
      user TEXT,
      topic TEXT,
      state TEXT NOT NULL,
      version INTEGER NOT NULL,
      unread INTEGER NOT NULL DEFAULT 0,
      updated INTEGER NOT NULL,
      size INTEGER NOT NULL,
      details TEXT NOT NULL,
      reviewer TEXT,
      revision TEXT
    );
    CREATE TABLE proposals_edits (
      proposal INTEGER NOT NULL REFERENCES proposals ON DELETE CASCADE,
      kind TEXT NOT NULL,
      path TEXT NOT NULL,
      old_path TEXT,
      base TEXT,
      content TEXT
    );
    CREATE INDEX proposals_edits_by_proposal ON proposals_edits (proposal);
    CREATE TABLE proposals_notes (
      proposal INTEGER NOT NULL REFERENCES proposals ON DELETE CASCADE,
      kind TEXT NOT NULL,
      user TEXT,
      time INTEGER NOT NULL,
      text TEXT NOT NULL
    );
    CREATE INDEX proposals_notes_by_proposal ON proposals_notes (proposal);
    CREATE TRIGGER proposals_reject_banned AFTER UPDATE OF banned ON accounts WHEN NEW.banned BEGIN
      UPDATE proposals SET state = 'rejected', updated = unixepoch() * 1000
      WHERE account = NEW.name AND state IN ('open', 'returned');
    END;`,
  ],
});

/** A `returned` proposal waits for its author. An `approving` proposal is being committed. */
export type State = "draft" | "open" | "returned" | "approving" | "approved" | "rejected" | "withdrawn";

/** The data of a proposal's current version, apart from its edits. */
export interface Details {
  /** Who made the proposal. On approval, the gate checks the change again with this actor's rights. */
  readonly actor: Omit<Actor, "proposal">;
  readonly intent?: string | undefined;
  readonly author: Person;
  readonly message: string;
  /** Every file that it writes, removes or renames, under both names. */
  readonly paths: readonly SourcePath[];
  /** Whether it changes a page that is locked against its author. */
  readonly isSuggestion: boolean;
  readonly time: number;
}

export interface Proposal extends Details {
  readonly id: number;
  readonly topic: string | null;
  readonly state: State;
  /** Increases each time that the author revises the proposal. */
  readonly version: number;
  /** 1 if something has happened that the author has not seen. */
  readonly unread: number;
  readonly updated: number;
  /** The bytes in its files. */
  readonly size: number;
  readonly reviewer: string | null;
  /** The commit that published it. */
  readonly revision: Revision | null;
}

export interface Note {
  readonly kind: "comment" | "revised" | "returned" | "conflict" | "approved" | "rejected" | "withdrawn";
  readonly user: string | null;
  readonly time: number;
  readonly text: string;
}

type Row = Omit<Proposal, keyof Details> & { readonly details: string };

interface EditRow {
  readonly kind: Edit["kind"];
  readonly path: SourcePath;
  readonly old_path: SourcePath | null;
  readonly base: Revision | null;
  /** In Base64. */
  readonly content: string | null;
}

const parseRow = ({ details, ...row }: Row): Proposal => ({ ...row, ...JSON.parse(details) });

function parseEdit({ kind, path, old_path, content, ...row }: EditRow): Edit {
  const base = row.base ?? undefined;
  if (kind === "write") return { kind, path, base, content: Buffer.from(content ?? "", "base64") };
  return old_path ? { kind: "rename", path, base, from: old_path } : { kind: "remove", path, base };
}

export const measureEdits = (edits: readonly Edit[]): number =>
  edits.reduce((sum, edit) => sum + (edit.kind === "write" ? Buffer.byteLength(edit.content) : 0), 0);

export const isUnfinished = ({ state }: Proposal): boolean => ["draft", "open", "returned"].includes(state);

export class ProposalStore {
  readonly #database: Database;

  constructor(private readonly wiki: Wiki) {
    this.#database = wiki.database(SCHEMA);
  }

  get(id: number): Proposal | undefined {
    const row = this.#database.get<Row>("SELECT * FROM proposals WHERE id = ?", id);
    return row && parseRow(row);
  }

  /** Lists the proposals that are in the state, latest first. */
  listByState(state: State): Proposal[] {
    return this.#list("state = ?", state);
  }

  /** Lists the drafts and proposals of an author, or of the anonymous visitors. */
  listBy(user: string | undefined): Proposal[] {
    return this.#list("user IS ?", user ?? null);
  }

  listAll(): Proposal[] {
    return this.#list("TRUE");
  }

  #list(condition: string, ...values: (string | null)[]): Proposal[] {
    const sql = `SELECT * FROM proposals WHERE ${condition} ORDER BY updated DESC, id DESC`;
    return this.#database.all<Row>(sql, ...values).map(parseRow);
  }

  /** Returns the number of unfinished proposals, and the bytes in all that are stored. */
  measure(): { count: number; size: number } {
    const sql = `SELECT total(${UNFINISHED}) AS count, total(size) AS size FROM proposals`;
    return this.#database.get<{ count: number; size: number }>(sql) ?? { count: 0, size: 0 };
  }

  readEdits(id: number): Edit[] {
    const sql = "SELECT * FROM proposals_edits WHERE proposal = ? ORDER BY rowid";
    return this.#database.all<EditRow>(sql, id).map(parseEdit);
  }

  /** Stores a new proposal, or the next version of the proposal `id`. */
  write(
    target: { id: number | undefined; topic: string | undefined; state: State },
    details: Details,
    edits: readonly Edit[],
  ): Proposal {
    const database = this.#database;
    const { user } = details.actor;
    const account = user === undefined ? undefined : this.wiki.accounts.get(user)?.name;
    return database.transaction(() => {
      const [row] = database.all<Row>(
        `INSERT INTO proposals (id, account, user, topic, state, version, updated, size, details)
        VALUES (?, ?, ?, ?, ?, 1, ?, ?, ?)
        ON CONFLICT (id) DO UPDATE SET state = excluded.state, version = version + 1, unread = 0,
          updated = excluded.updated, size = excluded.size, details = excluded.details
        RETURNING *`,
        target.id ?? null,
        account ?? null,
        account ?? user ?? null,
        target.topic ?? null,
        target.state,
        details.time,
        measureEdits(edits),
        JSON.stringify(details),
      );
      if (!row) throw new Error("the proposal was not stored");
      database.run("DELETE FROM proposals_edits WHERE proposal = ?", row.id);
      for (const edit of edits) {
        database.run(
          "INSERT INTO proposals_edits VALUES (?, ?, ?, ?, ?, ?)",
          row.id,
          edit.kind,
          edit.path,
          edit.kind === "rename" ? edit.from : null,
          edit.base ?? null,
          edit.kind === "write" ? Buffer.from(edit.content).toString("base64") : null,
        );
      }
      return parseRow(row);
    });
  }

  /** Moves the proposal to a new state. Returns false if its state or version has changed since it was read. */
  move({ id, state, version }: Proposal, to: State, reviewer?: string): boolean {
    const sql =
      "UPDATE proposals SET state = ?, reviewer = ?, updated = ? WHERE id = ? AND state = ? AND version = ?";
    return this.#database.run(sql, to, reviewer ?? null, Date.now(), id, state, version) > 0;
  }

  /** Marks the proposal approved and deletes its edits, which are now in the git history. */
  markApproved(id: number, revision: Revision | undefined): void {
    this.#database.transaction(() => {
      const sql = "UPDATE proposals SET state = 'approved', revision = ?, size = 0 WHERE id = ?";
      this.#database.run(sql, revision ?? null, id);
      this.#database.run("DELETE FROM proposals_edits WHERE proposal = ?", id);
    });
  }

  setUnread(id: number, isUnread: boolean): void {
    this.#database.run("UPDATE proposals SET unread = ? WHERE id = ?", Number(isUnread), id);
  }

  addNote(id: number, { kind, user, time, text }: Note): void {
    this.#database.run("INSERT INTO proposals_notes VALUES (?, ?, ?, ?, ?)", id, kind, user, time, text);
  }

  listNotes(id: number): Note[] {
    return this.#database.all<Note>("SELECT * FROM proposals_notes WHERE proposal = ? ORDER BY rowid", id);
  }

  remove(id: number): void {
    this.#database.run("DELETE FROM proposals WHERE id = ?", id);
  }

  removeExpired(): void {
    const oldest = Date.now() - PROPOSAL_LIMITS.daysKeptClosed * DAY;
    this.#database.run(`DELETE FROM proposals WHERE NOT ${UNFINISHED} AND updated < ?`, oldest);
  }
}
