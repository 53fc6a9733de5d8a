import type { Message } from "../../base/messages.ts";
import type { Html } from "../../markup/html.ts";
import type { Revision, SourcePath } from "../../names/index.ts";
import type { WikiFile } from "../site.ts";

/**
 * The result of an access hook. A message refuses the change, and `undefined` leaves the decision to other
 * plugins.
 */
export type Verdict = "allow" | "signin" | Message | undefined;

export interface Rename {
  /** The file to rename. */
  readonly from: WikiFile;
  /** The file's new path. */
  readonly to: SourcePath;
}

/** A link in a menu of someone who is signed in. */
export interface MenuEntry {
  /** `account` is the menu under the person's name, and `page` is the list of the page's actions. */
  readonly menu: "account" | "page";
  /** It is shown as given, so translate it first. */
  readonly label: string;
  readonly url: string;
  /** How many things wait for the person there. The account's menu also shows the sum of its counts. */
  readonly count?: number;
}

/** Unpublished text for the editor to start from. */
export interface StoredDraft {
  readonly text: string;
  /** The revision that the text started from. */
  readonly base: Revision | undefined;
  readonly message: string;
  /** Shown above the editor, to say where the text came from. */
  readonly notice: string | Html;
}
