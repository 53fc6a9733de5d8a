import { type Database, defineSchema } from "hookwiki";
import { hashSecret, newSecret } from "hookwiki/util";
import { requireEmailAddress } from "../tickets.ts";

export const VALID_DAYS = 7;

export const INVITATION_TABLES = defineSchema({
  id: "invitations",
  kind: "durable",
  migrations: [
    `CREATE TABLE invitations (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      hash TEXT NOT NULL UNIQUE,
      email TEXT,
      is_admin INTEGER NOT NULL,
      inviter TEXT REFERENCES accounts ON DELETE CASCADE,
      expires INTEGER NOT NULL
    )`,
    // A new password revokes the account's invitations for administrators, which an intruder may have created.
    `CREATE TRIGGER invitations_revoke AFTER UPDATE OF password_changed ON accounts BEGIN
      DELETE FROM invitations WHERE inviter = NEW.name AND is_admin;
    END`,
  ],
});

export interface NewInvitation {
  readonly email?: string | undefined;
  readonly isAdmin: boolean;
  /** The administrator's account, or undefined for the command line. */
  readonly inviter?: string | undefined;
}

export interface Invitation extends NewInvitation {
  readonly id: number;
  readonly expires: number;
}

interface Row {
  readonly id: number;
  readonly email: string | null;
  readonly is_admin: number;
  readonly inviter: string | null;
  readonly expires: number;
}

function toInvitation({ id, email, is_admin, inviter, expires }: Row): Invitation {
  return { id, email: email ?? undefined, isAdmin: is_admin === 1, inviter: inviter ?? undefined, expires };
}

/** The invitations that can still be used. Only the hashes of their secrets are stored. */
export class Invitations {
  constructor(private readonly database: Database) {}

  /** Returns the query of the new invitation's link. */
  create({ email, isAdmin, inviter }: NewInvitation): Record<string, string> {
    if (email !== undefined) requireEmailAddress(email);
    const [ticket, now] = [newSecret(), Date.now()];
    this.database.run("DELETE FROM invitations WHERE expires <= ?", now);
    this.database.run(
      "INSERT INTO invitations (hash, email, is_admin, inviter, expires) VALUES (?, ?, ?, ?, ?)",
      hashSecret(ticket),
      email ?? null,
      Number(isAdmin),
      inviter ?? null,
      now + VALID_DAYS * 24 * 60 * 60 * 1000,
    );
    return { do: "invitation", ticket };
  }

  list(): Invitation[] {
    const sql = "SELECT * FROM invitations WHERE expires > ? ORDER BY id DESC";
    return this.database.all<Row>(sql, Date.now()).map(toInvitation);
  }

  find(ticket: string): Invitation | undefined {
    const sql = "SELECT * FROM invitations WHERE hash = ? AND expires > ?";
    const row = this.database.get<Row>(sql, hashSecret(ticket), Date.now());
    return row && toInvitation(row);
  }

  remove(id: number): void {
    this.database.run("DELETE FROM invitations WHERE id = ?", id);
  }
}
