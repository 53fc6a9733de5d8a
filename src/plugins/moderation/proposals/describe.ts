import type { Site, Wiki } from "hookwiki";
import { getReadableName } from "hookwiki/util";
import type { Note, Proposal, State } from "./store.ts";

const LISTED_FILES = 3;

export const buildUrl = (wiki: Wiki, id: number): string =>
  wiki.actionUrl({ do: "proposal", id: String(id) });

export const getAuthorName = (site: Site, { actor }: Proposal): string => actor.user ?? site.t("A visitor");

/** Names the first files that the proposal changes. */
export function describeFiles(site: Site, { paths }: Proposal): string {
  const names = [...new Set(paths.map((path) => getReadableName(site, path)))];
  return [...names.slice(0, LISTED_FILES), ...(names.length > LISTED_FILES ? ["…"] : [])].join(", ");
}

export function describeState(site: Site, state: State): string {
  const labels: Record<State, string> = {
    draft: site.t("Private draft"),
    open: site.t("Waiting for review"),
    returned: site.t("Back with its author"),
    approving: site.t("Being published"),
    approved: site.t("Published"),
    rejected: site.t("Rejected"),
    withdrawn: site.t("Withdrawn"),
  };
  return labels[state];
}

export function describeNote(site: Site, { kind, user }: Pick<Note, "kind" | "user">): string {
  const values = { name: user ?? "" };
  const headlines: Record<Note["kind"], string> = {
    comment: site.t("{name} commented", values),
    revised: site.t("{name} revised the proposal", values),
    returned: site.t("{name} asked for changes", values),
    conflict: site.t("{name} approved, but the proposal could not be published as it is", values),
    approved: site.t("{name} approved and published the proposal", values),
    rejected: site.t("{name} rejected the proposal", values),
    withdrawn: site.t("{name} withdrew the proposal", values),
  };
  return headlines[kind];
}
