import { type Params, WikiError } from "hookwiki";
import { type DirectiveNode, LIMITS, parseWikiText, type WikiTextOptions } from "hookwiki/util";

export interface Choice {
  readonly text: string;
  readonly votes: number;
}

/** Reads `2 "red" 0 "green"`. A choice with no number before it has no votes yet. */
export function readChoices(params: Params): Choice[] {
  const choices: Choice[] = [];
  let votes: number | undefined;
  for (const text of params.positional) {
    if (votes === undefined && /^\d{1,15}$/.test(text)) {
      votes = Number(text);
    } else {
      choices.push({ text, votes: votes ?? 0 });
      votes = undefined;
    }
  }
  if (votes !== undefined) throw new WikiError("the last number of votes has no choice after it");
  return choices;
}

/** A poll, and its place in a page's source. */
export interface Poll {
  readonly params: Params;
  readonly choices: readonly Choice[];
  readonly start: number;
  readonly end: number;
}

const PARAMETER = /([-.\p{L}\p{N}_]+=)?("""[\s\S]*?"""|'''[\s\S]*?'''|"[^"]*"|[^"\s\]]+)/gu;

/** Yields the `poll` directives in order, including those inside other directives' parameters. */
export function* findPollNodes(
  text: string,
  options: WikiTextOptions,
  offset = 0,
  depth = 0,
): Generator<DirectiveNode> {
  for (const node of parseWikiText(text, options)) {
    if (node.type !== "directive") continue;
    const { start, end } = node;
    if (node.name === "poll") yield { ...node, start: offset + start, end: offset + end };
    else if (depth < LIMITS.nesting) {
      yield* findPollNodes(text.slice(start + 2, end - 2), options, offset + start + 2, depth + 1);
    }
  }
}

/** `number` counts from 1. */
export function findPoll(text: string, options: WikiTextOptions, number: number): Poll | undefined {
  const node = [...findPollNodes(text, options)][number - 1];
  return node && { params: node.params, choices: readChoices(node.params), start: node.start, end: node.end };
}

function rewriteCounts(directive: string, { choices }: Poll, wanted: readonly Choice[]): string {
  let index = 0;
  let isCounted = false;
  const rewritten = directive.replace(PARAMETER, (token, key: string | undefined, _value, at: number) => {
    if (key !== undefined || at === 0) return token;
    const votes = wanted[index]?.votes ?? 0;
    if (!isCounted && /^"?\d{1,15}"?$/.test(token)) {
      isCounted = true;
      return String(votes);
    }
    const needsCount = !isCounted && votes > 0;
    isCounted = false;
    index++;
    return needsCount ? `${votes} ${token}` : token;
  });
  const added = wanted.slice(choices.length).map(({ votes, text }) => ` ${votes} "${text}"`);
  return `${rewritten.slice(0, -2)}${added.join("")}]]`;
}

/** Returns the page's source with the wanted counts. Only numbers are rewritten, and new choices are appended. */
export function replaceChoices(
  text: string,
  options: WikiTextOptions,
  poll: Poll,
  wanted: readonly Choice[],
): string {
  const directive = rewriteCounts(text.slice(poll.start, poll.end), poll, wanted);
  if (JSON.stringify(findPoll(directive, options, 1)?.choices) !== JSON.stringify(wanted)) {
    throw new WikiError("This poll is written in a way that votes cannot be counted in.");
  }
  return text.slice(0, poll.start) + directive + text.slice(poll.end);
}
