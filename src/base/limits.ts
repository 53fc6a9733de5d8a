const MEBIBYTE = 1024 * 1024;

/** Pages with more bytes or characters are processed one at a time, and are not kept in memory for long. */
export const LARGE_PAGE = 128 * 1024;

/** Each limit is far above real use. Input over a limit is refused quickly, with a message that names the limit. */
export const LIMITS = {
  /** Bytes in the source of one page. */
  pageSize: 2 * MEBIBYTE,
  /** Characters of YAML in a page. */
  frontMatterSize: 64 * 1024,
  /** Bytes in one attachment from an untrusted person, whatever `allowed_attachments` says. */
  uploadSize: 32 * MEBIBYTE,
  /** Bytes in all the anonymous uploads that are in progress at one time. */
  visitorsUploads: 64 * MEBIBYTE,
  /** Bytes in one untrusted push. */
  pushSize: 64 * MEBIBYTE,
  /** Commits in one untrusted push. */
  pushCommits: 1000,
  /** Files and folders changed by the commits of one untrusted push, in all. */
  pushChanges: 20_000,
  /** Bytes in a path. */
  pathLength: 1024,
  /** Bytes in one part of a path: what common file systems allow. */
  segmentLength: 255,
  /** Folders above a file. */
  pathDepth: 32,
  /** Directives inside directives, brackets in a PageSpec, or blocks in a template. */
  nesting: 32,
  /** Characters that the directives of one page may produce, inlined pages included. */
  expansionSize: 16 * MEBIBYTE,
  /** Directives run and pages inlined for one page. */
  expansionSteps: 20_000,
  /** `expansionSize` and `expansionSteps` for a page that is shown beside many others, such as a sidebar. */
  sidebarSize: 256 * 1024,
  sidebarSteps: 2000,
  /** Tokens that the Markdown parser may make of one text: start tags, end tags and pieces of text. */
  markdownTokens: 300_000,
  /** Wiki links, directives, their parameters and code spans in one text. */
  wikiTextItems: 50_000,
  /** Different links of one page that count for backlinks and PageSpecs. */
  pageLinks: 10_000,
  /** Start and end tags in a page's HTML, inlined pages included. */
  htmlTags: 400_000,
  headings: 10_000,
  /** Links, images and directives in one text. */
  urls: 25_000,
  /** Lines in a file that is compared, merged or blamed. */
  comparedLines: 50_000,
  /** Time and heap for one task in a worker process, such as parsing a large page. */
  workerSeconds: 30,
  workerMebibytes: 256,
  /** Characters of a title that are shown. Other pages repeat it, in their trees and breadcrumbs. */
  titleLength: 1000,
  /** Automatic pages that the tags of one page may create. */
  tagPages: 100,
  /** Characters in a PageSpec. */
  pageSpecLength: 16 * 1024,
  /** Pixels in an image that is resized. */
  imagePixels: 100_000_000,
} as const;
