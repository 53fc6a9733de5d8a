import { WikiError } from "../base/errors.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import { ownValue } from "../base/maps.ts";
import type { MessageValues } from "../base/messages.ts";
import { compareValues } from "../base/order.ts";
import type { Html } from "../markup/html.ts";
import {
  defaultTitle,
  foldName,
  type Layout,
  type OutputPath,
  type PageName,
  type SourcePath,
} from "../names/index.ts";
import type {
  Fact,
  Link,
  MatchOptions,
  Query,
  SelectOptions,
  Site,
  Template,
  WikiFile,
} from "../plugin/site.ts";
import type { StateStore } from "../plugin/state.ts";
import type { Setting, SettingTypes } from "../setup/setting.ts";
import type { Answers } from "./answers/answers.ts";
import { compileMatcher, compileOrder } from "./answers/evaluate.ts";
import { createdOf, type Entry, modifiedOf } from "./catalog/entry.ts";
import type { CatalogView } from "./catalog/view.ts";
import type { Environment } from "./environment.ts";
import { recordingState } from "./plugin-state.ts";
import { type FileQuestion, type Recorder, subjectOf } from "./reads.ts";
import type { Templates } from "./render/templates.ts";
import type { Contents } from "./sources/contents.ts";

/** All that a `Site` answers from. */
export interface World {
  readonly environment: Environment;
  readonly catalog: CatalogView;
  readonly contents: Contents;
  readonly templates: Templates;
  readonly answers: Answers;
  readonly state: StateStore;
  readonly today: string;
}

export const UNRECORDED: Recorder = () => {};

/** The only way from plugins to the wiki, so that nothing can be read without the recorder hearing of it. */
export class SiteReader implements Site {
  readonly #environment: Environment;

  constructor(
    readonly world: World,
    private readonly record: Recorder,
  ) {
    this.#environment = world.environment;
  }

  setting<Type extends keyof SettingTypes>(setting: Setting<Type>): SettingTypes[Type] {
    this.record("setting", subjectOf(setting.key));
    return this.#environment.settings.get(setting);
  }

  publicSetting(key: string): Json | undefined {
    const setting = this.#environment.declaredSettings.get(key);
    return setting?.safe && !setting.secret ? this.setting(setting) : undefined;
  }

  get layout(): Layout {
    return this.#environment.layout;
  }

  isEnabled(plugin: string): boolean {
    return this.#environment.pluginIds.has(plugin);
  }

  get formats(): Site["formats"] {
    return [...this.#environment.formats].map(([id, { thing }]) => ({
      id,
      longname: this.t(thing.longname ?? id),
      isInternal: id.startsWith("_"),
    }));
  }

  get directives(): readonly string[] {
    return [...this.#environment.directives.keys()].sort();
  }

  file(name: string): WikiFile | undefined {
    return this.#find("name", name)?.source.file;
  }

  classify(path: SourcePath): WikiFile | undefined {
    return this.#environment.classifier.classify(path);
  }

  isCode(file: WikiFile): boolean {
    return this.#environment.trust.isCode(file);
  }

  resolve(from: string, link: string): PageName | undefined {
    for (const candidate of this.#environment.functions.linkCandidates(from, link)) {
      const file = this.file(candidate);
      if (file && file.kind !== "internal") return file.name;
    }
    return undefined;
  }

  children(name: string): readonly WikiFile[] {
    const folded = foldName(name);
    this.record("children", subjectOf(folded));
    const files = [...this.world.catalog.children(folded)].map(({ source }) => source.file);
    return files.sort((a, b) => compareValues(a.name, b.name));
  }

  folders(name: string): readonly string[] {
    const folded = foldName(name);
    this.record("folders", subjectOf(folded));
    return [...this.world.catalog.folders(folded)].sort();
  }

  async text(name: PageName): Promise<string> {
    return (await this.world.contents.text(existing(this.#find("content", name), name).source)).text;
  }

  async bytes(name: PageName): Promise<Buffer> {
    return this.world.contents.bytes(existing(this.#find("content", name), name).source);
  }

  size(name: PageName): number {
    return existing(this.#find("content", name), name).source.size;
  }

  contentId(name: PageName): string {
    return existing(this.#find("content", name), name).source.id;
  }

  created(name: PageName): number {
    return createdOf(existing(this.#examine("created", name), name));
  }

  modified(name: PageName): number {
    return modifiedOf(existing(this.#examine("modified", name), name));
  }

  editor(name: PageName): string {
    return this.#find("editor", name)?.source.editor ?? "";
  }

  title(name: string): string {
    const title = this.field(name, "title").at(-1) ?? defaultTitle(this.file(name)?.name ?? name);
    if (title.length <= LIMITS.titleLength) return title;
    return `${title.slice(0, LIMITS.titleLength).replace(/\p{Cs}$/u, "")}…`;
  }

  field(name: string, key: string): readonly string[] {
    const lowerKey = key.toLowerCase();
    const entry = this.#examine("field", name, lowerKey);
    return (entry && ownValue(entry.findings.fields, lowerKey)) ?? [];
  }

  fieldKeys(name: string): readonly string[] {
    return Object.keys(this.#examine("fieldkeys", name)?.findings.fields ?? {});
  }

  fact<Value extends Json>(name: string, fact: Fact<Value>): Value | undefined {
    const entry = this.#examine("fact", name, fact.id);
    // Only `setFact` stores under this id, and it takes a value of the fact's type.
    return (entry && ownValue(entry.findings.facts, fact.id)) as Value | undefined;
  }

  holders(fact: Fact<Json>): readonly PageName[] {
    this.record("holders", subjectOf(fact.id));
    return [...this.world.catalog.holders(fact.id)].sort();
  }

  links(name: string): readonly Link[] {
    return this.#examine("links", name)?.links ?? [];
  }

  backlinks(name: string): readonly PageName[] {
    const entry = this.#examine("backlinks", name);
    return entry ? [...this.world.catalog.backlinks(entry.name)].sort() : [];
  }

  select(pagespec: string, { from = "", sort = "" }: SelectOptions = {}): readonly PageName[] {
    return this.world.answers.select({ pagespec, from, sort }, this.record);
  }

  matches(pagespec: string, name: PageName, { from = "", attempt }: MatchOptions = {}): boolean {
    return compileMatcher(this.#environment, pagespec).test({ site: this, name, from, attempt });
  }

  sort(names: readonly PageName[], order: string): PageName[] {
    const { keysOf, compare } = compileOrder(this.#environment, order);
    const ranked = names.map((name) => ({ name, keys: keysOf(this, name) }));
    return ranked.sort(compare).map(({ name }) => name);
  }

  ask<Value extends Json>(query: Query<Value>, argument = ""): Value {
    // The answer stored under this id came from this query.
    return this.world.answers.ask(query.id, argument, this.record) as Value;
  }

  template(id: string): Promise<Template | undefined> {
    return this.world.templates.find(this, id);
  }

  get state(): StateStore {
    return recordingState(this.world.state, this.record, this.#environment.pluginIds);
  }

  today(): string {
    this.record("today", subjectOf(""));
    return this.world.today;
  }

  formatTime(time: number, format?: string): string {
    return this.#environment.functions.formatTime(this, time, format);
  }

  displayTime(time: number, format?: string): Html {
    return this.#environment.functions.displayTime(this, time, format);
  }

  t(text: string, values?: MessageValues): string {
    return this.#environment.translator.t(text, values);
  }

  tn(one: string, other: string, count: number, values?: MessageValues): string {
    return this.#environment.translator.tn(one, other, count, values);
  }

  get language(): string {
    return this.#environment.translator.language;
  }

  outputPath(name: PageName): OutputPath {
    const file = this.file(name);
    const { ofAttachment, ofPage } = this.#environment.locations;
    return file?.kind === "attachment" ? ofAttachment(file.name) : ofPage(file?.name ?? name);
  }

  absoluteUrl(path: OutputPath): string {
    return this.#environment.addresses.absolute(this.#environment.locations.url(path));
  }

  actionUrl(query: Readonly<Record<string, string>>): string | undefined {
    return this.#environment.addresses.action(query);
  }

  #find(question: FileQuestion, name: string): Entry | undefined {
    const entry = this.world.catalog.find(name);
    this.record(question, entry?.subject ?? subjectOf(foldName(name)));
    return entry;
  }

  #examine(question: FileQuestion, name: string, detail?: string): Entry | undefined {
    const entry = this.world.catalog.examine(name);
    this.record(question, entry?.subject ?? subjectOf(foldName(name)), detail);
    return entry;
  }
}

function existing(entry: Entry | undefined, name: string): Entry {
  if (!entry) throw new WikiError("“{name}” does not exist", { name }, "missing");
  return entry;
}
