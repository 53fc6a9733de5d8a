import type { Plugin } from "hookwiki";
import { httpauth } from "./accounts/httpauth.ts";
import { oidc } from "./accounts/oidc/index.ts";
import { accounts } from "./accounts/signin/accounts.ts";
import { displaynames } from "./accounts/signin/displaynames.ts";
import { emailauth } from "./accounts/signin/emailauth.ts";
import { invitations } from "./accounts/signin/invitations/index.ts";
import { passwordauth } from "./accounts/signin/passwordauth/index.ts";
import { secondfactor } from "./accounts/signin/secondfactor/index.ts";
import { userlist } from "./accounts/signin/userlist/index.ts";
import { usermenu } from "./accounts/usermenu.ts";
import { classic } from "./appearance/classic.ts";
import { favicon } from "./appearance/favicon.ts";
import { languages } from "./appearance/languages.ts";
import { localtime } from "./appearance/localtime.ts";
import { pagetemplate } from "./appearance/pagetemplate.ts";
import { prettydate } from "./appearance/prettydate.ts";
import { relativedate } from "./appearance/relativedate.ts";
import { sidebar } from "./appearance/sidebar.ts";
import { singletitle } from "./appearance/singletitle.ts";
import { style } from "./appearance/style/index.ts";
import { localstyle } from "./appearance/style/localstyle.ts";
import { theme } from "./appearance/theme.ts";
import { underlay } from "./appearance/underlay.ts";
import { comments } from "./community/comments/index.ts";
import { discussion } from "./community/discussion.ts";
import { notifyemail } from "./community/notifyemail/index.ts";
import { poll } from "./community/poll/index.ts";
import { admonition } from "./directives/admonition.ts";
import { color } from "./directives/color.ts";
import { conditional } from "./directives/conditional.ts";
import { cutpaste } from "./directives/cutpaste.ts";
import { date } from "./directives/date.ts";
import { graphviz } from "./directives/graphviz/index.ts";
import { linkmap } from "./directives/graphviz/linkmap.ts";
import { img } from "./directives/img/index.ts";
import { listdirectives } from "./directives/listdirectives.ts";
import { math } from "./directives/math/index.ts";
import { teximg } from "./directives/math/teximg.ts";
import { mermaid } from "./directives/mermaid.ts";
import { more } from "./directives/more.ts";
import { progress } from "./directives/progress.ts";
import { shortcut } from "./directives/shortcut.ts";
import { table } from "./directives/table/index.ts";
import { template } from "./directives/template.ts";
import { templatebody } from "./directives/templatebody.ts";
import { testpagespec } from "./directives/testpagespec.ts";
import { toc } from "./directives/toc.ts";
import { toggle } from "./directives/toggle.ts";
import { version } from "./directives/version.ts";
import { checklist } from "./editing/checklist/index.ts";
import { filecheck } from "./editing/filecheck.ts";
import { attachment } from "./editing/forms/attachment/index.ts";
import { editdiff } from "./editing/forms/editdiff.ts";
import { editpage } from "./editing/forms/editpage/index.ts";
import { edittemplate } from "./editing/forms/edittemplate.ts";
import { remove } from "./editing/forms/remove.ts";
import { rename } from "./editing/forms/rename/index.ts";
import { sectionlinks } from "./editing/forms/sectionlinks.ts";
import { getsource } from "./editing/getsource.ts";
import { camelcase } from "./formats/camelcase.ts";
import { emoji } from "./formats/emoji.ts";
import { gollum } from "./formats/gollum/index.ts";
import { headinganchors } from "./formats/headinganchors.ts";
import { format } from "./formats/highlight/format.ts";
import { highlight } from "./formats/highlight/index.ts";
import { htmlPages } from "./formats/html.ts";
import { htmlbalance } from "./formats/htmlbalance.ts";
import { htmlscrubber } from "./formats/htmlscrubber.ts";
import { link } from "./formats/link.ts";
import { mdwn } from "./formats/mdwn.ts";
import { mkdocs } from "./formats/mkdocs/index.ts";
import { obsidian } from "./formats/obsidian/index.ts";
import { po } from "./formats/po/index.ts";
import { rawhtml } from "./formats/rawhtml.ts";
import { readme } from "./formats/readme.ts";
import { smiley } from "./formats/smiley.ts";
import { txt } from "./formats/txt.ts";
import { typography } from "./formats/typography.ts";
import { blame } from "./history/changes/blame.ts";
import { diff } from "./history/changes/diff.ts";
import { history } from "./history/changes/history.ts";
import { recentchanges } from "./history/changes/recentchanges/index.ts";
import { recentchangesdiff } from "./history/changes/recentchanges/recentchangesdiff.ts";
import { aggregate } from "./lists/aggregate/index.ts";
import { autoindex } from "./lists/autoindex.ts";
import { brokenlinks } from "./lists/brokenlinks.ts";
import { calendar } from "./lists/calendar/index.ts";
import { inline } from "./lists/inline/index.ts";
import { map } from "./lists/map.ts";
import { orphans } from "./lists/orphans.ts";
import { pagecount } from "./lists/pagecount.ts";
import { pagespec } from "./lists/pagespec.ts";
import { pagestats } from "./lists/pagestats.ts";
import { sortnaturally } from "./lists/sortnaturally.ts";
import { trail } from "./lists/trail.ts";
import { transient } from "./lists/transient.ts";
import { getfield } from "./metadata/field/getfield.ts";
import { field } from "./metadata/field/index.ts";
import { h1title } from "./metadata/h1title.ts";
import { frontmatter } from "./metadata/meta/frontmatter.ts";
import { meta } from "./metadata/meta/index.ts";
import { ymlfront } from "./metadata/meta/ymlfront.ts";
import { tag } from "./metadata/tag.ts";
import { lockedit } from "./moderation/lockedit/index.ts";
import { moderatedcomments } from "./moderation/moderatedcomments.ts";
import { opendiscussion } from "./moderation/opendiscussion.ts";
import { proposals } from "./moderation/proposals/index.ts";
import { anonok } from "./moderation/signinedit/anonok.ts";
import { signinedit } from "./moderation/signinedit/index.ts";
import { spamcontrol } from "./moderation/spamcontrol/index.ts";
import { goto } from "./navigation/404/goto.ts";
import { notFound } from "./navigation/404/index.ts";
import { backlinks } from "./navigation/backlinks.ts";
import { forwarding } from "./navigation/forwarding.ts";
import { outline } from "./navigation/outline.ts";
import { pagetree } from "./navigation/pagetree/index.ts";
import { parentlinks } from "./navigation/parentlinks.ts";
import { search } from "./navigation/search/index.ts";
import { api } from "./operations/api/index.ts";
import { githttp } from "./operations/githttp/index.ts";
import { goodstuff } from "./operations/goodstuff.ts";
import { mcp } from "./operations/mcp/index.ts";
import { mirrorlist } from "./operations/mirrorlist.ts";
import { repolist } from "./operations/repolist.ts";
import { rsync } from "./operations/rsync.ts";
import { editlink } from "./operations/static-site/editlink.ts";
import { llmstxt } from "./operations/static-site/llmstxt.ts";
import { seo } from "./operations/static-site/seo.ts";
import { sitemap } from "./operations/static-site/sitemap.ts";
import { static404 } from "./operations/static-site/static404.ts";
import { staticsearch } from "./operations/static-site/staticsearch.ts";
import { upstream } from "./operations/upstream/index.ts";
import { webhooks } from "./operations/webhooks/index.ts";
import { websetup } from "./operations/websetup/index.ts";

/** Hooks of equal rank run in this order. */
export const BUILT_IN_PLUGINS: readonly Plugin[] = [
  // Formats and what shapes text
  mdwn,
  // Before the plugins for other tools' folders, which may choose another front page.
  readme,
  txt,
  htmlPages,
  rawhtml,
  highlight,
  link,
  htmlscrubber,
  htmlbalance,
  // Before the plugins that change the text of a heading, and so would change its id.
  headinganchors,
  toc,
  format,
  table,
  img,
  color,
  progress,
  h1title,
  camelcase,
  emoji,
  smiley,
  typography,

  // Templates, metadata and fields
  admonition,
  conditional,
  cutpaste,
  date,
  edittemplate,
  field,
  frontmatter,
  getfield,
  listdirectives,
  meta,
  more,
  pagetemplate,
  poll,
  // Before `style`, whose style.css it hides, and before the plugins that replace how dates are shown.
  classic,
  prettydate,
  relativedate,
  localtime,
  shortcut,
  sidebar,
  template,
  templatebody,
  testpagespec,
  toggle,
  version,
  ymlfront,

  // Lists of pages, and feeds
  pagespec,
  sortnaturally,
  inline,
  tag,
  comments,
  map,
  calendar,
  trail,
  pagecount,
  pagestats,
  brokenlinks,
  orphans,
  aggregate,
  autoindex,
  transient,

  // The look of a page
  // Of two underlays with the same file, the earlier has it.
  underlay,
  theme,
  style,
  languages,
  localstyle,
  favicon,
  parentlinks,
  backlinks,
  discussion,
  pagetree,
  outline,
  singletitle,
  math,
  teximg,
  graphviz,
  linkmap,
  mermaid,
  notFound,
  forwarding,

  // Signing in, and who may edit
  accounts,
  passwordauth,
  emailauth,
  oidc,
  httpauth,
  secondfactor,
  invitations,
  displaynames,
  usermenu,
  lockedit,
  proposals,
  opendiscussion,
  anonok,
  signinedit,

  // Reviewing and searching
  recentchanges,
  recentchangesdiff,
  history,
  diff,
  blame,
  search,

  // Git over the network
  githttp,
  api,
  mcp,
  upstream,

  // Editing
  editpage,
  editdiff,
  sectionlinks,
  checklist,
  // Before attachment, so that it can let attachments move with their page.
  rename,
  remove,
  attachment,
  filecheck,
  getsource,
  goto,

  // Moderation, mail and administration
  spamcontrol,
  moderatedcomments,
  notifyemail,
  webhooks,
  websetup,
  userlist,

  // Static hosting and search engines
  // After editpage, whose link it replaces.
  editlink,
  staticsearch,
  static404,
  sitemap,
  llmstxt,
  seo,

  // Bundles, and other sites
  goodstuff,
  gollum,
  obsidian,
  po,
  mkdocs,
  mirrorlist,
  repolist,
  rsync,
];
