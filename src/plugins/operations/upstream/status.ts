import { type Html, html, type Wiki } from "hookwiki";
import type { Syncer } from "./syncer.ts";

const MAX_FILES = 50;

/** Removes any user name and password from the URL. */
const removeCredentials = (url: string): string => url.replace(/\/\/[^/]*@/, "//");

function renderConflicts(wiki: Wiki, { status, remote }: Syncer): Html {
  const { site } = wiki;
  const commands = [
    `git clone ${wiki.absoluteUrl(`${wiki.pageUrl()}wiki.git`)} && cd wiki`,
    `git pull --no-rebase --allow-unrelated-histories ${removeCredentials(remote.url)} ${status.branch ?? remote.branch}`,
    `# ${site.t("Edit the files, then:")}`,
    "git commit -a && git push",
  ];
  return html`<p class="error">${site.t("The wiki and the upstream have changed these files in ways that do not merge. Nothing is lost, but no change passes between them until this is settled.")}</p>
<ul>${status.conflicts.slice(0, MAX_FILES).map((file) => html`<li><code>${file}</code></li>`)}</ul>
<p>${site.t("To settle it, merge the two in a clone:")}</p>
<pre tabindex="0"><code>${commands.join("\n")}</code></pre>`;
}

/** Show the result only to administrators, because it has the upstream's URL and errors. */
export function renderStatus(wiki: Wiki, syncer: Syncer | undefined): Html {
  const { site } = wiki;
  if (!syncer) return html`<p>${site.t("No upstream is set up.")}</p>`;
  const { succeeded, failure, conflicts, branch, branchWarning } = syncer.status;
  const url = removeCredentials(syncer.remote.url) + (branch ? ` (${branch})` : "");
  const state =
    succeeded === undefined
      ? site.t("Not in step with {url} since the server started.", { url })
      : site.t("Last in step with {url}: {time}.", { url, time: site.formatTime(succeeded) });
  return html`<p>${state}</p>
${branchWarning && html`<p class="error">${site.t(branchWarning.text, branchWarning.values)}</p>`}
${failure !== undefined && html`<p class="error">${site.t("The last attempt failed. {reason}", { reason: failure })}</p>`}
${conflicts.length > 0 && renderConflicts(wiki, syncer)}`;
}
