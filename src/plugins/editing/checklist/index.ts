import { type Action, definePlugin, pageName, type WebRequest, WikiError, type WikiFile } from "hookwiki";
import { decodeText, isMarkdown, publishScript } from "hookwiki/util";
import { followLine, labelBoxes, mapBoxesToLines, setBox } from "./boxes.ts";

const MESSAGE_LENGTH = 72;

const hasOwnBoxes = (file: WikiFile): boolean =>
  file.kind === "page" && file.origin === "wiki" && isMarkdown(file);

function createChangedError(): WikiError {
  return new WikiError("This list has changed since you opened the page. Reload the page.", {}, "conflict");
}

/** Returns the source of the page as the reader sees it, which may be an earlier version. */
async function readSeenText(request: WebRequest, { name, path }: WikiFile): Promise<string> {
  const { site, wiki } = request;
  const version = request.required("version");
  if (version === site.contentId(name)) return site.text(name);
  const seen = (await wiki.history.fileLog(path)).find(({ change }) => change.after?.id === version)?.change;
  if (!seen?.after) throw createChangedError();
  return decodeText(await wiki.history.read(seen.after)).text;
}

async function tickBox(request: WebRequest): Promise<void> {
  const { site, wiki, fields, actor } = request;
  const file = site.file(pageName(request.required("page")));
  if (!file || !hasOwnBoxes(file)) throw createChangedError();
  await wiki.checkEdit(actor, file.path);

  const box = request.required("box");
  const seenLines = (await readSeenText(request, file)).split("\n");
  const boxes = await mapBoxesToLines(wiki, file, seenLines);
  if (!boxes.has(box)) throw createChangedError();
  const seenIndex = boxes.get(box);
  if (seenIndex === undefined)
    throw new WikiError("This item comes from a template or another page, so it can only be changed there.");

  const { base, content = Buffer.alloc(0) } = await wiki.history.prepEdit(file.path);
  const lines = decodeText(content).text.split("\n");
  const index = (await followLine(seenIndex, seenLines, lines)) ?? -1;
  const line = lines[index];
  if (line === undefined) throw createChangedError();

  const isTicked = Boolean(fields.get("ticked"));
  const item = line.slice(line.indexOf("]") + 1).trim();
  await wiki.save({
    actor,
    base,
    message: [...`${isTicked ? "Tick" : "Untick"}: ${item}`].slice(0, MESSAGE_LENGTH).join(""),
    edits: [
      { kind: "write", path: file.path, content: lines.with(index, setBox(line, isTicked)).join("\n") },
    ],
  });
}

const tick: Action = {
  access: "reader",
  // A page is the same file for every reader, so its script asks for the CSRF token here.
  get: ({ site, sid }) => ({
    json: {
      sid,
      proposed: site.t("Your change will be reviewed before it is published."),
      link: site.t("Show the proposal"),
    },
  }),
  async post(request) {
    await tickBox(request);
    return { json: {} };
  },
};

export const checklist = definePlugin({
  id: "checklist",
  description: "Lets readers tick a checklist on the page itself.",
  enabled: "recommended",
  actions: { tick },
  hooks: {
    sanitize({ page, content }) {
      // Previews are labelled too, because `mapBoxesToLines` renders a preview to find a box's line.
      const labelled = page.isPreview || hasOwnBoxes(page.file) ? labelBoxes(page, content) : content;
      if (labelled !== content) page.addScript(publishScript(page, "checklist"));
      return labelled;
    },
  },
});
