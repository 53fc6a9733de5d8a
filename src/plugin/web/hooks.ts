import type { Message } from "../../base/messages.ts";
import type { SourcePath } from "../../names/index.ts";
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
