import {
  type Directive,
  type DirectiveCall,
  type Html,
  message,
  type Page,
  type PageName,
  type Params,
  type Variables,
} from "hookwiki";
import { getOrCreate, renderPhrase } from "hookwiki/util";
import { findPollNodes, readChoices } from "./source.ts";

/** Maps serialised parameters to the positions, counted from 1, of the polls in the page's source that have them. */
type PollNumbers = Map<string, number[]>;

const serializeParams = ({ all }: Params): string => JSON.stringify(all);

async function numberPolls({ site, name, file }: Page): Promise<PollNumbers> {
  const numbers: PollNumbers = new Map();
  let count = 0;
  for (const { params } of findPollNodes(await site.text(name), site.wikiTextOptions(file))) {
    getOrCreate(numbers, serializeParams(params), (): number[] => []).push(++count);
  }
  return numbers;
}

/** The poll numbers not used yet in one rendering. The key is `page.variables`, which identifies the rendering. */
const unusedNumbers = new WeakMap<Variables, Map<PageName, Promise<PollNumbers>>>();

/**
 * Returns the poll's position in the page's source, which a vote uses to identify the poll. Counting rendered polls
 * would be wrong, because `if` can hide some, and a template can add polls that are not in the source.
 */
async function takePollNumber(page: Page, params: Params): Promise<number | undefined> {
  const byPage = getOrCreate(unusedNumbers, page.variables, () => new Map<PageName, Promise<PollNumbers>>());
  const numbers = await getOrCreate(byPage, page.name, () => numberPolls(page));
  return numbers.get(serializeParams(params))?.shift();
}

async function render({ params, page }: DirectiveCall): Promise<Html> {
  const num = await takePollNumber(page, params);
  const isOpen = params.flag("open", true);
  const takesVotes = isOpen && num !== undefined;
  if (isOpen && !takesVotes && !page.isPreview) {
    page.warn(
      message(
        "this poll takes no votes, since they are counted in the page's own text. Write it there, or inline a page that has it",
      ),
    );
  }
  const choices = readChoices(params);
  const total = choices.reduce((sum, { votes }) => sum + votes, 0);
  const rows = [];
  for (const { text, votes } of choices) {
    const percent = total === 0 ? 0 : Math.floor((votes * 100) / total);
    rows.push({ choice: text, label: await renderPhrase(page, text), votes, percent });
  }
  return page.view("poll", {
    cgiurl: takesVotes ? page.site.actionUrl({})?.replace(/\?$/, "") : undefined,
    page: page.name,
    num,
    choices: rows,
    total,
    show_total: params.flag("total", true),
    show_percent: params.flag("percent", true),
    expandable: params.flag("expandable"),
  });
}

export const pollDirective: Directive = {
  params: ["open", "expandable", "total", "percent", "postlink", "posttrail"],
  render,
};
