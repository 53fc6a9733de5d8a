import { baseName, getParentFolder } from "../../names/index.ts";
import { type Library, requirePage, requireSite } from "../context.ts";
import { toOptionalText, toText } from "../rpc/values.ts";

/** The functions that format, translate and render text. */
export const TEXT: Library = {
  displaytime(context, [seconds, format]) {
    const [site, time, pattern] = [requireSite(context), Number(seconds) * 1000, toOptionalText(format)];
    return (context.replaced?.displayTime?.(site, time, pattern) ?? site.displayTime(time, pattern)).markup;
  },
  formattime(context, [seconds, format]) {
    const [site, time, pattern] = [requireSite(context), Number(seconds) * 1000, toOptionalText(format)];
    return context.replaced?.formatTime?.(site, time, pattern) ?? site.formatTime(time, pattern);
  },

  gettext: ({ site }, [text]) => site?.t(toText(text)) ?? toText(text),
  ngettext: ({ site }, [one, other, count]) =>
    site?.tn(toText(one), toText(other), Number(count)) ?? toText(Number(count) === 1 ? one : other),
  yesno: (_, [word]) => /^(yes|1)$/i.test(toText(word)),
  basename: (_, [name]) => baseName(toText(name)),
  dirname: (_, [name]) => getParentFolder(toText(name)),

  async preprocess(context, [_page, _destination, text]) {
    if (!context.scanned) return requirePage(context).preprocess(toText(text));
    await context.scanned.scan(toText(text));
    return toText(text);
  },
  async htmlize(context, [_page, _destination, format, text]) {
    return (await requirePage(context).render(toText(text), { format: toText(format), directives: false }))
      .markup;
  },
};
