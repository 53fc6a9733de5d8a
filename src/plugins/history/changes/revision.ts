import { type Action, html } from "hookwiki";
import { baseName, decodeText, LIMITS } from "hookwiki/util";
import { buildPluginUrl, describeCommit, summarizeCommit } from "./common/commits.ts";
import { buildTabVariables, loadPageHistory, requireVersion } from "./common/page-history.ts";
import { shortenRevision } from "./common/revision-ids.ts";
import { STYLESHEET } from "./common/styles.ts";

/** `do=revision&page=&rev=`: a page as it once was. An attachment, or a page with `raw=1`, is downloaded. */
export const oldRevision: Action = {
  access: "reader",
  async get(request) {
    const { site, wiki } = request;
    const history = await loadPageHistory(request);
    const { commit, version } = await requireVersion(request, history);
    const bytes = await wiki.history.read(version);
    const file = site.classify(version.path);
    if (file?.kind !== "page" || request.fields.has("raw") || bytes.length > LIMITS.pageSize) {
      return { body: bytes, type: "application/octet-stream", filename: baseName(version.path) };
    }

    const { text } = decodeText(bytes);
    // An unsanitised page is shown as source, because an untrusted person may have written this old version.
    const content = site.isCode(file)
      ? html`<pre class="diff-lines">${text}</pre>`
      : await wiki.preview({ path: version.path, content: text });
    const newest = history.log[0];
    const isCurrent = history.exists && newest?.change.after?.id === version.id;
    const [page, rev] = [history.name, commit.revision];
    const comparison = { do: "diff", page, from: rev, to: newest?.commit.revision ?? "" };
    return {
      view: "revision",
      title: site.t("{page} at revision {revision}", { page: history.title, revision: shortenRevision(rev) }),
      about: history.name,
      stylesheets: [STYLESHEET],
      variables: {
        ...buildTabVariables(request, history),
        ...describeCommit(site, summarizeCommit(commit)),
        content,
        is_current: isCurrent,
        compareurl: isCurrent ? undefined : buildPluginUrl(site, comparison),
        restoreurl: isCurrent ? undefined : wiki.actionUrl({ do: "restore", page, rev }),
        rawurl: wiki.actionUrl({ do: "revision", page, rev, raw: "1" }),
      },
    };
  },
};
