import type { MarkdownIt, StateBlock } from "markdown-it";

export type BlockRule = (state: StateBlock, start: number, end: number, isProbe: boolean) => boolean;

/** markdown-it does not export its rules, so this disables the rule and sees which function leaves the list. */
export function getBlockRule({ block: { ruler } }: MarkdownIt, name: string): BlockRule {
  const all = ruler.getRules("");
  ruler.disable(name);
  const others = ruler.getRules("");
  ruler.enable(name);
  const rule = all.find((candidate) => !others.includes(candidate));
  if (!rule) throw new Error(`Markdown has no rule ${name}`);
  return rule;
}
