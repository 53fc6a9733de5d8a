import { type Actor, type Database, defineSchema, type SourcePath, type Wiki, WikiError } from "hookwiki";
import { digest, foldName, newSecret, pause } from "hookwiki/util";

const MIB = 1024 * 1024;
const DAY = 24 * 60 * 60 * 1000;
/** Uploads are kept for as long as the browser keeps a draft. */
const KEPT_MS = 30 * DAY;
/** Content is stored in pieces, so that a large file does not delay other requests. */
const CHUNK_SIZE = MIB;

const QUOTAS = {
  author: { files: 100, bytes: 64 * MIB },
  visitors: { files: 1000, bytes: 256 * MIB },
  wiki: { files: 10_000, bytes: 1024 * MIB },
};

const SCHEMA = defineSchema({
  id: "attachment",
  kind: "cache",
  migrations: [
    `CREATE TABLE attachment_uploads (
      id TEXT PRIMARY KEY,
      batch TEXT NOT NULL,
      user TEXT,
      author TEXT NOT NULL,
      path TEXT NOT NULL,
      folded TEXT NOT NULL,
      page TEXT,
      replaces TEXT,
      needsLink INTEGER NOT NULL,
      digest TEXT NOT NULL,
      size INTEGER NOT NULL,
      time INTEGER NOT NULL,
      isComplete INTEGER NOT NULL DEFAULT 0,
      proposal TEXT
    );
    CREATE INDEX attachment_uploads_by_batch ON attachment_uploads (batch);
    CREATE INDEX attachment_uploads_by_path ON attachment_uploads (folded);
    CREATE TABLE attachment_chunks (upload TEXT NOT NULL, data TEXT NOT NULL);
    CREATE INDEX attachment_chunks_by_upload ON attachment_chunks (upload);
    CREATE TRIGGER attachment_delete_chunks AFTER DELETE ON attachment_uploads BEGIN
      DELETE FROM attachment_chunks WHERE upload = OLD.id;
    END;`,
  ],
});

interface UploadDetails {
  readonly path: SourcePath;
  /** The page that the file moves with if that page is renamed. */
  readonly page: string | null;
  /** The content id of the file that was at `path` when this one was uploaded. */
  readonly replaces: string | null;
  /** 1 if the file is to be saved only if the page's text mentions its name. */
  readonly needsLink: number;
}

/** A file that waits for its page to be saved. */
export interface WaitingUpload extends UploadDetails {
  readonly id: string;
  /** The account that uploaded it, or null for a visitor. */
  readonly user: string | null;
  readonly digest: string;
  readonly size: number;
}

/**
 * The waiting uploads that one actor may see. A batch is the uploads of one edit, and is named by a secret in the
 * form. A visitor's uploads belong to whoever has that secret, so that they survive a sign-in.
 */
export class BatchStore {
  readonly #database: Database;
  readonly #user: string | null;
  /** The account or IP address whose quota an upload counts towards. */
  readonly #author: string;

  constructor(wiki: Wiki, { user, ip }: Actor) {
    this.#database = wiki.database(SCHEMA);
    this.#user = user ?? null;
    this.#author = user === undefined ? `ip ${ip}` : `user ${user}`;
  }

  list(batch: string): WaitingUpload[] {
    return this.#select("batch = ?", batch);
  }

  listProposed(proposal: string): WaitingUpload[] {
    return this.#select("user IS NOT NULL AND proposal = ?", proposal);
  }

  find(id: string): WaitingUpload | undefined {
    return this.#select("id = ?", id)[0];
  }

  /** Returns whether any batch has an upload with different content for this path. */
  isReserved(path: SourcePath, contentDigest: string): boolean {
    const sql = "SELECT 1 FROM attachment_uploads WHERE folded = ? AND digest != ? AND time > ?";
    return this.#database.get(sql, foldName(path), contentDigest, Date.now() - KEPT_MS) !== undefined;
  }

  async read({ id, path, size }: WaitingUpload): Promise<Buffer> {
    const content = Buffer.alloc(size);
    const sql = "SELECT data FROM attachment_chunks WHERE upload = ? ORDER BY rowid LIMIT 1 OFFSET ?";
    for (let start = 0; start < size; start += CHUNK_SIZE) {
      const chunk = this.#database.get<{ data: string }>(sql, id, start / CHUNK_SIZE);
      if (!chunk) throw new WikiError("There is no file “{path}”.", { path }, "missing");
      content.write(chunk.data, start, "base64");
      await pause();
    }
    return content;
  }

  /** Adds a file to the batch, in place of any that the batch has for the same path. */
  async add(batch: string, details: UploadDetails, content: Buffer): Promise<void> {
    const database = this.#database;
    const { path, page, replaces, needsLink } = details;
    const [id, folded] = [newSecret(), foldName(path)];
    const values = [id, batch, this.#user, this.#author, path, folded, page, replaces, needsLink];
    this.#deleteWhere("time <= ?", Date.now() - KEPT_MS);
    database.transaction(() => {
      // Each upload delays the expiry of its whole batch.
      database.run("UPDATE attachment_uploads SET time = ? WHERE batch = ?", Date.now(), batch);
      for (const upload of this.#select("batch = ? AND folded = ?", batch, folded)) this.delete(upload);
      this.#makeRoom(content.length);
      database.run(
        `INSERT INTO attachment_uploads (id, batch, user, author, path, folded, page, replaces, needsLink, digest, size, time)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
        ...values,
        digest(content),
        content.length,
        Date.now(),
      );
    });
    for (let start = 0; start < content.length; start += CHUNK_SIZE) {
      const data = content.toString("base64", start, start + CHUNK_SIZE);
      // Another request may have deleted the upload in the meantime.
      database.run(
        "INSERT INTO attachment_chunks SELECT id, ? FROM attachment_uploads WHERE id = ?",
        data,
        id,
      );
      await pause();
    }
    database.run("UPDATE attachment_uploads SET isComplete = 1 WHERE id = ?", id);
  }

  delete({ id }: WaitingUpload): void {
    this.#deleteWhere("id = ?", id);
  }

  markProposed({ id }: WaitingUpload, proposal: number): void {
    this.#database.run("UPDATE attachment_uploads SET proposal = ? WHERE id = ?", String(proposal), id);
  }

  /** Deletes the author's proposed and day-old uploads if their quota is full. Throws if a quota is still full. */
  #makeRoom(size: number): void {
    const fits = (quota: typeof QUOTAS.author, condition: string, ...values: string[]): boolean => {
      const sql = `SELECT count(*) AS files, total(size) AS bytes FROM attachment_uploads WHERE ${condition}`;
      const { files = 0, bytes = 0 } = this.#database.get<typeof quota>(sql, ...values) ?? {};
      return files < quota.files && bytes + size <= quota.bytes;
    };
    const fitsAuthor = () => fits(QUOTAS.author, "author = ?", this.#author);
    if (!fitsAuthor()) this.#deleteWhere("author = ? AND proposal IS NOT NULL", this.#author);
    if (!fitsAuthor()) this.#deleteWhere("author = ? AND time < ?", this.#author, Date.now() - DAY);
    if (!fitsAuthor()) {
      throw new WikiError(
        "Your unsaved attachments are over the limit of {files} files or {size} MB. Save your pages, or use the page’s “Files” tab.",
        { files: QUOTAS.author.files, size: QUOTAS.author.bytes / MIB },
        "limit",
      );
    }
    if (!fits(QUOTAS.wiki, "1") || (this.#user === null && !fits(QUOTAS.visitors, "user IS NULL"))) {
      throw new WikiError(
        "The wiki has no room for more unsaved attachments. Save the page, and then use its “Files” tab.",
        {},
        "limit",
      );
    }
  }

  #select(condition: string, ...values: string[]): WaitingUpload[] {
    return this.#database.all(
      `SELECT * FROM attachment_uploads
      WHERE ${condition} AND isComplete AND time > ? AND (user IS NULL OR user = ?) ORDER BY rowid`,
      ...values,
      Date.now() - KEPT_MS,
      this.#user,
    );
  }

  #deleteWhere(condition: string, ...values: (string | number)[]): void {
    this.#database.run(`DELETE FROM attachment_uploads WHERE ${condition}`, ...values);
  }
}
