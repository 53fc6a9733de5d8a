import { randomUUID } from "node:crypto";
import {
  definePlugin,
  Html,
  html,
  type PageName,
  type Params,
  type Site,
  type Template,
  WikiError,
} from "hookwiki";
import { formatIsoDate, ListFact, parsePageSpec, toPrintable } from "hookwiki/util";

type Registration = { readonly template: string; readonly match: string };

const REGISTRATIONS = new ListFact<Registration>("edittemplate.registrations");

function readRegistration(params: Params): Registration {
  const registration = { template: params.required("template"), match: params.required("match") };
  parsePageSpec(registration.match);
  return registration;
}

/** Tries `id` first as a link on the page `from`, and then as the name of a template. */
function findTemplate(site: Site, from: PageName, id: string): Promise<Template | undefined> {
  const linked = site.resolve(from, id);
  return site.template(linked === undefined ? id : `/${linked}`);
}

/** Returns the initial text and format of a new page, or undefined if no template matches its name. */
export async function prefill(
  site: Site,
  name: PageName,
): Promise<{ content: string; format: string | undefined } | undefined> {
  for (const from of REGISTRATIONS.listPages(site)) {
    for (const { template: id, match } of REGISTRATIONS.read(site, from)) {
      const template =
        site.matches(match, name, { from, attempt: {} }) && (await findTemplate(site, from, id));
      if (!template) continue;
      // The result is wiki source and not HTML, so the name must not be escaped.
      const content = template.fill({
        name: new Html(name),
        uuid: randomUUID(),
        time: formatIsoDate(Date.now()),
      });
      return { content, format: template.file?.format };
    }
  }
  return undefined;
}

export const edittemplate = definePlugin({
  id: "edittemplate",
  description: "Starts new pages that match a PageSpec from a template.",
  enabled: "recommended",
  directives: {
    edittemplate: {
      params: ["template", "match", "silent"],
      scan: ({ params, page }) => REGISTRATIONS.add(page, readRegistration(params)),
      async render({ params, page }) {
        const { site } = page;
        const { template: id, match } = readRegistration(params);
        const template = await findTemplate(site, page.name, id);
        if (!template) throw new WikiError("there is no template “{id}”", { id: toPrintable(id) }, "missing");
        if (params.flag("silent")) return "";
        const link = template.file ? page.link(`/${template.file.name}`, { text: id }) : id;
        const [before, after] = site
          .t("edittemplate {template} registered for {match}", { match })
          .split("{template}");
        return html`${before}${link}${after}`;
      },
    },
  },
});
