import type { Directive, Format, Params } from "../plugin/index.ts";
import type { Host } from "./host.ts";
import type { Registration } from "./program.ts";
import { isTrue, optionalText, pairs, textOf } from "./rpc/values.ts";

/** ikiwiki passes a bare word as a key with an empty value. */
function listed(params: Params): string[] {
  return params.all.flatMap(({ key, value }) => (key === undefined ? [value, ""] : [key, value]));
}

function adaptDirective(host: Host, { method, options }: Registration): Directive {
  const render: Directive["render"] = async ({ params, page }) => {
    const place = pairs({ page: page.name, destpage: page.destination(), preview: page.isPreview });
    return textOf(await host.ask(method, [...listed(params), ...place], { page, isErrorShown: true }));
  };
  const scan: Directive["scan"] = async ({ params, page }) => {
    const place = pairs({ page: page.name, destpage: page.name, preview: false });
    await host.ask(method, [...listed(params), ...place], { scanned: page, isErrorShown: true });
  };
  return isTrue(options.scan) ? { render, scan } : { render };
}

function adaptFormat(host: Host, { method, options }: Registration): Format {
  return {
    htmlize: async ({ page, content }) =>
      textOf(await host.ask(method, pairs({ page: page.name, content }), { page })),
    longname: optionalText(options.longname),
    keepextension: isTrue(options.keepextension),
    noextension: isTrue(options.noextension),
  };
}

export function adaptDirectives(host: Host): Record<string, Directive> {
  const registrations = host.program.registered("preprocess");
  return Object.fromEntries(registrations.map((one) => [one.id, adaptDirective(host, one)]));
}

export function adaptFormats(host: Host): Record<string, Format> {
  return Object.fromEntries(
    host.program.registered("htmlize").map((one) => [one.id, adaptFormat(host, one)]),
  );
}
