import { defineSetting } from "hookwiki";

export const REVIEW_PAGES = defineSetting("review_pages", {
  type: "pagespec",
  default: "",
  description: "Pages whose changes wait for a reviewer, unless an administrator makes them.",
  example: "policy/* and !user(alice)",
  safe: true,
});

export const REVIEWERS = defineSetting("reviewers", {
  type: "pagespec",
  default: "",
  description: "Who may approve proposals, besides administrators. It may also name the pages.",
  example: "user(bob) or group(editors)",
  safe: true,
});

export const SUGGEST_EDITS = defineSetting("suggest_edits", {
  type: "boolean",
  default: false,
  description: "Lets people propose a change to a locked page, for someone who may edit it to approve.",
  safe: true,
});

const MEBIBYTE = 1024 * 1024;

/** Drafts count as proposals. All anonymous visitors count as one author. */
export const PROPOSAL_LIMITS = {
  perAuthor: 50,
  unfinished: 1000,
  files: 1000,
  size: 16 * MEBIBYTE,
  sizePerAuthor: 64 * MEBIBYTE,
  totalSize: 1024 * MEBIBYTE,
  messageLength: 10_000,
  notes: 500,
  daysKeptClosed: 30,
} as const;
