export interface Account {
  /** No two accounts have names that differ only in case. */
  readonly name: string;
  /** The confirmed email address, to which the account's mail is sent. */
  readonly email: string | undefined;
  /** An address that was typed in and is not confirmed yet. */
  readonly pendingEmail?: string | undefined;
  /** Whether the `adminuser` setting lists the account. */
  readonly isAdmin: boolean;
  /** Whether an administrator banned the account. This ignores `banned_users`; `wiki.isBanned` checks both. */
  readonly isBanned: boolean;
  readonly hasPassword: boolean;
  /** True if a visitor created the account, and false if the operator did. */
  readonly isSelfRegistered: boolean;
  /** True if the account accepted an administrator's invitation. */
  readonly isInvited?: boolean;
  /** The names in the `groups` setting that list the account, or one of its groups at a provider or proxy. */
  readonly groups?: readonly string[];
  readonly created: number;
}

/** A user's identity at an external sign-in provider. */
export interface Identity {
  readonly issuer: string;
  readonly subject: string;
}

export interface NewAccount {
  readonly name: string;
  /**
   * It is stored as confirmed, so pass only an address from the operator, a provider or a confirmation link.
   */
  readonly email?: string;
  readonly password?: string;
  readonly identity?: Identity;
  /**
   * True if a visitor is registering. The account then cannot take a name that `adminuser` lists, or the name of a
   * removed account that a setting still has.
   */
  readonly isSelfRegistered: boolean;
}

/** The wiki's accounts. Names may be given in any case. */
export interface Accounts {
  get(name: string): Account | undefined;
  /** Returns all accounts, sorted by name. */
  list(): Account[];
  /** Creates an account. Throws if the name is taken or invalid, or if the password is weak. */
  create(account: NewAccount): Promise<Account>;
  /** Returns a valid, unused name that is as close to `wish` as possible. */
  freeName(wish: string): string;
  remove(name: string): void;

  /** Returns the account that has the identity, or undefined. */
  withIdentity(identity: Identity): Account | undefined;
  identities(name: string): Identity[];
  addIdentity(name: string, identity: Identity): void;
  removeIdentity(name: string, identity: Identity): void;
  /**
   * Returns the account if the password is correct. An unknown name takes as long as a wrong password. Call it
   * inside `wiki.attemptSignIn`.
   */
  withPassword(name: string, password: string): Promise<Account | undefined>;
  /** Sets the password, and ends the account's sessions. */
  setPassword(name: string, password: string): Promise<void>;
  /**
   * Sets the confirmed address, and clears the pending one. Links that were mailed to the old address stop working.
   * If the account signed in by email, it now does so with the new address only.
   */
  setEmail(name: string, email: string | undefined): void;
  /** Stores an unconfirmed address. The only mail sent to it is the confirmation link. */
  setPendingEmail(name: string, email: string | undefined): void;
  setBanned(name: string, isBanned: boolean): void;
  /** Records that the account accepted an invitation. */
  markInvited(name: string): void;
  /** Ends the account's sessions, and invalidates the links that it was sent. Its tokens keep working. */
  endSessions(name: string): void;
  /** Ends the account's sessions, and revokes its tokens and the links that it was sent. */
  revokeAccess(name: string): void;
  /** Replaces the groups that a provider or proxy reports for the identity. Each is written `SOURCE:GROUP`. */
  setExternalGroups(identity: Identity, groups: readonly string[]): void;
}

/** Tokens for single-use links, such as a password reset link. Only their hashes are stored. */
export interface Tickets {
  /** Returns a new token about `subject`, which expires after `minutes`. */
  issue(purpose: string, subject: string, minutes: number): string;
  /** Returns the ticket's subject, or undefined if the ticket is not valid. */
  peek(purpose: string, ticket: string): string | undefined;
  /** Like `peek`, but also invalidates every ticket with the same purpose and subject. */
  redeem(purpose: string, ticket: string): string | undefined;
}
