import {
  ApiError,
  type ApiRequest,
  defineApiRoute,
  type Edit,
  message,
  pageName,
  type Revision,
  revision,
  WikiError,
} from "hookwiki";
import { baseName, CHANGE_REPLIES, getParentFolder, LIMITS, schema } from "hookwiki/util";
import { chooseUploadPath, prepareContent } from "../attachment/upload.ts";
import { requireStoredFile } from "../common.ts";
import { readContent, refuseConflictMarkers } from "../editpage/draft.ts";
import { parseTypedName, readTarget } from "../editpage/target.ts";
import { buildRemoval } from "../remove.ts";
import { planRenames } from "../rename/change.ts";
import { TOPIC } from "./pages.ts";

const { text, object } = schema;
const MAX_STEPS = 1000;
const BASE64 = /^[\w+/\r\n-]*=*\s*$/;

interface Step {
  readonly action: "write" | "attach" | "rename" | "remove";
  readonly name: string;
  readonly source?: string;
  readonly format?: string;
  readonly content?: string;
  readonly new_name?: string;
}

const STEP = object({
  action: schema.choice("What to do.", ["write", "attach", "rename", "remove"]),
  name: text("The page or attachment, such as `blog/tea` or `blog/tea/pot.jpg`."),
  "source?": text("For `write`: the page's whole text."),
  "format?": text("For `write`: the format of a new page."),
  "content?": text("For `attach`: the file, in Base64."),
  "new_name?": text("For `rename`: the new name. Its subpages move with it, and links to it are updated."),
});

function requirePlugin({ site }: ApiRequest, id: string): void {
  if (!site.isEnabled(id)) throw new WikiError("The plugin “{name}” is off.", { name: id }, "forbidden");
}

function requireField(step: Step, field: "source" | "content" | "new_name"): string {
  const value = step[field];
  if (value === undefined) throw new WikiError("The field “{field}” is missing.", { field });
  return value;
}

async function planWrite(request: ApiRequest, step: Step, base: Revision | undefined): Promise<Edit> {
  const form = request.withFields({
    page: step.name,
    type: step.format,
    rcsinfo: base,
    editcontent: requireField(step, "source"),
  });
  const target = readTarget(form);
  if (!target.isNew && !base)
    throw new ApiError(
      428,
      message("The page “{name}” exists. To change it, read it and send its revision as “base”.", {
        name: target.name,
      }),
    );
  const content = await readContent(form, target);
  await refuseConflictMarkers(form, target.path, content);
  return { kind: "write", path: target.path, content };
}

async function planAttachment(request: ApiRequest, step: Step): Promise<Edit> {
  const { site } = request;
  requirePlugin(request, "attachment");
  const [name, encoded] = [pageName(step.name), requireField(step, "content")];
  if (!BASE64.test(encoded)) throw new WikiError("The content of {name} is not Base64.", { name });
  const folder = getParentFolder(name);
  const path = chooseUploadPath(site, pageName(folder || name), baseName(name), folder ? undefined : name);
  if (site.classify(path)?.kind === "page")
    throw new WikiError("{path} would be a page. Send it with the action “write”.", { path });
  const content = await prepareContent(request, path, Buffer.from(encoded, "base64"));
  if (content.length === 0) throw new WikiError("{name} is empty.", { name });
  return { kind: "write", path, content };
}

async function planStep(request: ApiRequest, step: Step, base?: Revision): Promise<readonly Edit[]> {
  if (step.action === "write") return [await planWrite(request, step, base)];
  if (step.action === "attach") return [await planAttachment(request, step)];
  requirePlugin(request, step.action);
  const form = request.withFields({ page: step.name });
  return step.action === "remove" ? (await buildRemoval(form, await requireStoredFile(form))).edits : [];
}

/** All renames are planned together, because one page may link to several of them. */
async function planAllRenames(request: ApiRequest, steps: readonly Step[]) {
  const renames = steps.map(async (step) => ({
    file: await requireStoredFile(request.withFields({ page: step.name })),
    newName: parseTypedName(request.site, requireField(step, "new_name")),
  }));
  return steps.length > 0 ? (await planRenames(request, await Promise.all(renames))).change : undefined;
}

/** Throws if two steps change the same file, because the later step would silently overwrite the earlier one. */
function refuseOverlap(groups: readonly (readonly Edit[])[]): void {
  const listPaths = (edit: Edit) => (edit.kind === "rename" ? [edit.from, edit.path] : [edit.path]);
  const seen = new Set<string>();
  for (const path of groups.flatMap((edits) => [...new Set(edits.flatMap(listPaths))])) {
    if (seen.has(path))
      throw new WikiError("Two steps would change {path}. Send them as separate changes.", { path });
    seen.add(path);
  }
}

export const createChange = defineApiRoute<{
  message: string;
  base?: string;
  topic?: string;
  files: readonly Step[];
}>({
  id: "createChange",
  method: "POST",
  path: "api/changes",
  summary: "Write, attach, rename and remove several files in one commit",
  // Base64 is a third larger than what it encodes.
  maxBodySize: 1.5 * LIMITS.uploadSize,
  body: object({
    message: { ...text("What was changed, for the history."), minLength: 1 },
    "base?": text(
      "The revision that you read. Later changes are merged. It is needed to write a page that exists.",
    ),
    "topic?": TOPIC,
    files: { ...schema.list(STEP), minItems: 1, maxItems: MAX_STEPS },
  }),
  replies: CHANGE_REPLIES,
  async handle(request, { files, topic, ...input }) {
    const { wiki, actor } = request.withFields({ topic });
    const [current, base] = [wiki.revision, input.base ? revision(input.base) : undefined];
    const planned: (readonly Edit[])[] = [];
    for (const step of files) planned.push(await planStep(request, step, base));
    const renames = files.filter(({ action }) => action === "rename");
    const renaming = await planAllRenames(request, renames);
    const moves = renaming?.edits.map((edit) => ({ ...edit, base: renaming.base })) ?? [];
    refuseOverlap([...planned, moves]);
    // The rename intent skips the check of attachments, so a change that also adds an attachment must not have it.
    const intent = files.some(({ action }) => action === "attach") ? undefined : renaming?.intent;
    const edits = [...planned.flat(), ...moves];
    const saved = await wiki.save({ actor, intent, message: input.message, base: base ?? current, edits });
    return { json: { revision: saved ?? wiki.revision } };
  },
});
