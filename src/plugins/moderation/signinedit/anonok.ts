import { definePlugin, defineSetting, type GateCall } from "hookwiki";

const ANONOK_PAGESPEC = defineSetting("anonok_pagespec", {
  type: "pagespec",
  default: "",
  description: "The pages that visitors may change without signing in; all of them if this is empty.",
  example: "postcomment(*)",
  safe: true,
});

/** Returns whether anonok opens the page. As a `canedit` hook, its `allow` would stop later plugins from refusing. */
export function isOpenToVisitors({ site, file, attempt }: GateCall): boolean {
  if (!site.isEnabled("anonok")) return false;
  const open = site.setting(ANONOK_PAGESPEC);
  return open === "" || site.matches(open, file.name, { attempt });
}

export const anonok = definePlugin({
  id: "anonok",
  description: "Lets visitors change pages that are not locked without signing in.",
  settings: [ANONOK_PAGESPEC],
});
