// What the plugin adds to the editor.

import {
  ChangeProposed,
  CORE,
  type FormButton,
  type FormCall,
  type FormField,
  html,
  nameToTitle,
  newPagePath,
  type PageName,
  pageName,
  Refusal,
  type Reply,
  type StoredDraft,
  type WebRequest,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { decodeText, foldName } from "hookwiki/util";
import { mayEdit, needsReview } from "./access.ts";
import { leaveOut, requireProposal, send } from "./decide.ts";
import { buildUrl } from "./describe.ts";
import { findByTopic } from "./propose.ts";
import { SUGGEST_EDITS } from "./settings.ts";
import { isUnfinished, type Proposal, ProposalStore } from "./store.ts";

/** The values of the field `propose`. `publish` saves the text to the draft, and then publishes the whole draft. */
const [DIRECT, REVIEW, DRAFT, PUBLISH] = ["", "1", "draft", "publish"];
/** The field with the version of the proposal that the editor was opened on. */
const VERSION = "proposal_version";

/** Returns the author's unfinished proposal that the editor continues, and that proposal's edit of the page. */
function findOwnEdit({ wiki, site, actor, fields }: WebRequest, name: PageName) {
  if (actor.user === undefined) return undefined;
  const store = new ProposalStore(wiki);
  const named = findByTopic(wiki, actor, fields.get("topic"));
  const isOpening = !fields.has("editcontent");
  const isThisPage = (path: WikiFile["path"]): boolean =>
    foldName(site.classify(path)?.name ?? "") === foldName(name);
  for (const proposal of named ? [named] : isOpening ? store.listBy(actor.user).filter(isUnfinished) : []) {
    if (!proposal.paths.some(isThisPage)) continue;
    const edit = store.readEdits(proposal.id).find(({ path }) => isThisPage(path));
    if (edit?.kind === "write") return { proposal, edit };
  }
  return undefined;
}

export function openOwnText(request: WebRequest, name: PageName): StoredDraft | undefined {
  const { wiki, site } = request;
  const own = findOwnEdit(request, name);
  if (!own) return undefined;
  const { proposal, edit } = own;
  const [explanation, link] =
    proposal.state === "draft"
      ? [site.t("This is your draft, which only you can see."), site.t("Show the draft")]
      : [
          site.t("This is the text that you proposed. Saving it revises your proposal."),
          site.t("Show the proposal"),
        ];
  return {
    text: decodeText(Buffer.from(edit.content)).text,
    base: edit.base,
    message: proposal.message.includes("\n") ? "" : proposal.message,
    notice: html`${explanation} <a href="${buildUrl(wiki, proposal.id)}">${link}</a>`,
  };
}

function buildChoice(
  { site, fields }: WebRequest,
  own: Proposal | undefined,
  mustReview: boolean,
): FormField {
  if (own && own.state !== "draft") return { name: "propose", type: "hidden", value: REVIEW };
  const publish = { value: own ? PUBLISH : DIRECT, label: site.t("Publish it") };
  const options = [
    ...(mustReview ? [] : [publish]),
    { value: REVIEW, label: site.t("Send it for review") },
    { value: DRAFT, label: site.t("Keep it as my private draft") },
  ];
  const value = fields.get("propose") ?? (own ? DRAFT : options[0]?.value);
  return { name: "propose", type: "select", label: site.t("When I save"), options, value };
}

/** Extends Save to refuse an outdated version, to drop a page that is no longer changed, and to publish a draft. */
function wrapSave(
  button: FormButton,
  { proposal, edit }: NonNullable<ReturnType<typeof findOwnEdit>>,
): FormButton {
  const press: FormButton["press"] = async (request) => {
    const { wiki, fields } = request;
    if (fields.has(VERSION) && fields.get(VERSION) !== String(proposal.version))
      throw new WikiError(
        "This text was also saved from somewhere else after you opened the editor. Yours is not saved yet. Saving again replaces the other.",
        {},
        "conflict",
      );
    const actor = { ...request.actor, proposal: undefined };
    const reload = async (id: number) => {
      const current = await requireProposal(wiki, actor, id);
      return { wiki, actor, proposal: current, version: current.version, text: "" };
    };
    try {
      const reply = await button.press(request);
      // The save proposed nothing, so the text equals the published page. Take the page out of the proposal.
      await leaveOut(await reload(proposal.id), edit.path);
      return reply;
    } catch (error) {
      if (!(error instanceof ChangeProposed) || fields.get("propose") !== PUBLISH) throw error;
      await send(await reload(error.proposal.id), false);
      return { redirect: wiki.pageUrl(wiki.site.classify(edit.path)?.name) };
    }
  };
  return { ...button, press };
}

export async function addToEditor({ form, request }: FormCall): Promise<void> {
  const { wiki, site, actor } = request;
  const index = form.name === "edit" ? form.sections.findIndex(({ id }) => id === "main") : -1;
  const main = form.sections[index];
  if (!main) return;
  const name = pageName(form.hidden.get("page") ?? "");
  const file =
    site.file(name) ?? site.classify(newPagePath(name, site.setting(CORE.default_pageext), site.layout));
  if (!file) return;
  const isSuggestion = actor.proposal !== undefined && !(await mayEdit(wiki, actor, [file.path]));
  const mustReview = isSuggestion || needsReview({ wiki, site, actor, file });
  const own = findOwnEdit(request, name);
  if (actor.user !== undefined) main.fields.push(buildChoice(request, own?.proposal, mustReview));
  if (own) {
    // After a failed save the form gets the proposal's current version, so that saving again succeeds.
    const version =
      (request.failure ? undefined : request.fields.get(VERSION)) ?? String(own.proposal.version);
    main.fields.push(
      { name: "topic", type: "hidden", value: String(own.proposal.id) },
      { name: VERSION, type: "hidden", value: version },
    );
    const save = main.buttons.findIndex(({ value }) => value === "Save Page");
    const button = main.buttons[save];
    if (button) main.buttons[save] = wrapSave(button, own);
  }
  if (!mustReview) return;
  const notice = html`<p class="notice">${site.t("Your change will be reviewed before it is published.")}</p>`;
  form.sections[index] = { ...main, content: html`${main.content}${notice}` };
}

/** Offers “Suggest an edit” in place of the editor's refusal of a locked page. */
export async function offerSuggestion({ wiki, site, actor, fields }: WebRequest): Promise<Reply | undefined> {
  const isOpening = fields.get("do") === "edit" && !fields.has("editcontent") && !actor.proposal;
  const file = isOpening && site.setting(SUGGEST_EDITS) ? site.file(fields.get("page") ?? "") : undefined;
  if (file?.kind !== "page") return undefined;
  const findError = (checked: typeof actor) =>
    wiki.checkEdit(checked, file.path).catch((error: unknown) => error);
  const refusal = await findError(actor);
  if (!(refusal instanceof Refusal) || (await findError({ ...actor, proposal: {} }))) return undefined;
  const url = wiki.actionUrl({ do: "edit", page: file.name, propose: REVIEW });
  return {
    title: nameToTitle(file.name),
    about: file.name,
    status: 403,
    content: html`<p class="notice warning" role="alert">${site.t(refusal.text, refusal.values)}</p>
<p>${site.t("You can suggest a change, which someone who may edit the page can then approve.")}</p>
<p><a class="button primary" href="${url}">${site.t("Suggest an edit")}</a></p>`,
  };
}
