import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { isDiskFull } from "../base/disk-full.ts";
import { getErrorCode, getErrorMessage, WikiError } from "../base/errors.ts";
import { getOrCreate } from "../base/maps.ts";
import { dropTables, eraseDeletedRows } from "./erase.ts";
import { SERVER_TABLES } from "./migrations.ts";
import { FILE_SUFFIXES, SqliteFile } from "./sqlite.ts";
import type { Database, Schema } from "./types.ts";

export { FILE_SUFFIXES } from "./sqlite.ts";
export type { Database, Schema } from "./types.ts";

export const DATABASE_FILE = "wiki.db";

/** Thrown if `wiki.db` is not a database, or is corrupt. */
export class DamagedDatabaseError extends WikiError {
  constructor(file: string, reason: string) {
    super("{file} cannot be opened: {reason}", { file, reason }, "unavailable");
  }
}

/** A site's SQLite files: `wiki.db`, which needs a backup, and `cache/ID.db`, which can be rebuilt. */
export class Store {
  readonly folder: string;
  readonly #durable: SqliteFile;
  readonly #opened = new Map<string, { database: SqliteFile; schema: Schema }>();

  constructor(stateFolder: string) {
    this.folder = stateFolder;
    const file = path.join(stateFolder, DATABASE_FILE);
    try {
      this.#durable = openFile(file, SERVER_TABLES);
    } catch (error) {
      if (error instanceof WikiError) throw error;
      const reason = getErrorMessage(error);
      if (isDamage(error)) throw new DamagedDatabaseError(file, reason);
      throw new WikiError("{file} cannot be opened: {reason}", { file, reason }, "unavailable");
    }
  }

  /** The database that has the server's own tables. */
  get main(): Database {
    return this.#durable;
  }

  open(schema: Schema): Database {
    if (!/^[\w.-]+$/.test(schema.id) || schema.id === SERVER_TABLES.id) {
      throw new Error(`“${schema.id}” cannot be the id of a schema`);
    }
    const open = () => ({ database: this.#openAndMigrate(schema), schema });
    return getOrCreate(this.#opened, `${schema.kind} ${schema.id}`, open).database;
  }

  /** Reads all of `wiki.db`, and throws if any of it is damaged. */
  verify(): void {
    const { file } = this.#durable;
    try {
      const verdict = this.#durable.get<{ quick_check: string }>("PRAGMA quick_check(1)")?.quick_check;
      if (verdict !== "ok") throw new DamagedDatabaseError(file, String(verdict));
    } catch (error) {
      throw isDamage(error) ? new DamagedDatabaseError(file, getErrorMessage(error)) : error;
    }
  }

  /** Writes `wiki.db` again if it was deleted while it was open. Returns whether it was deleted. */
  restoreIfDeleted(): boolean {
    return this.#durable.restoreIfDeleted();
  }

  backUp(file: string): void {
    this.#durable.copyTo(file);
  }

  /** Empties every cache, and erases the remains of deleted rows from all files. */
  purge(): void {
    const caches = [...this.#opened.values()].filter(({ schema }) => schema.kind === "cache");
    // Plugins keep references to the open caches, so those are emptied and not deleted.
    for (const { database, schema } of caches) {
      dropTables(database);
      database.migrate(schema);
      eraseDeletedRows(database);
    }
    const inUse = new Set(caches.flatMap(({ database }) => FILE_SUFFIXES.map((end) => database.file + end)));
    const folder = path.join(this.folder, "cache");
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      if (!inUse.has(path.join(folder, name))) rmSync(path.join(folder, name), { recursive: true });
    }
    eraseDeletedRows(this.#durable);
  }

  close(): void {
    for (const { database } of this.#opened.values()) database.close();
    this.#durable.close();
  }

  #openAndMigrate(schema: Schema): SqliteFile {
    if (schema.kind === "durable") {
      this.#durable.migrate(schema);
      return this.#durable;
    }
    const file = path.join(this.folder, "cache", `${schema.id}.db`);
    try {
      return openFile(file, schema);
    } catch (error) {
      if (isDiskFull(error)) throw error;
      // A cache that is damaged, or was written by a later release, is deleted and created again.
      for (const suffix of FILE_SUFFIXES) rmSync(file + suffix, { force: true });
      return openFile(file, schema);
    }
  }
}

function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(getErrorCode(error) ?? "");
}

function openFile(file: string, schema: Schema): SqliteFile {
  mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
  const opened = new SqliteFile(file, schema.kind);
  try {
    opened.migrate(schema);
    return opened;
  } catch (error) {
    opened.close();
    throw error;
  }
}
