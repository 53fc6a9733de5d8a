/** The plugins that ikiwiki ships. Each is built in under its name, or else is in `MISSING_PLUGINS`. */
export const IKIWIKI_PLUGINS: readonly string[] = `
  404 admonition aggregate amazon_s3 anonok attachment autoindex blogspam brokenlinks bzr calendar camelcase
  color comments conditional creole cutpaste cvs darcs date ddate duckduckgo editdiff editpage edittemplate
  emailauth embed external favicon filecheck flattr format fortune getsource git goodstuff google goto
  graphviz h1title haiku headinganchors highlight hnb html htmlbalance htmlscrubber htmltidy httpauth img
  inline link linkmap listdirectives localstyle lockedit loginselector map mdwn mercurial meta mirrorlist
  moderatedcomments monotone more norcs notifyemail opendiscussion openid orphans osm otl pagecount pagestats
  pagetemplate parentlinks passwordauth pingee pinger po poll polygen postsparkline prettydate progress
  rawhtml recentchanges recentchangesdiff relativedate remove rename repolist rst rsync search shortcut
  sidebar signinedit smiley sortnaturally sparkline svn table tag template templatebody testpagespec teximg
  textile theme tla toc toggle trail transient txt typography underlay userlist version websetup wikitext wmd
`
  .trim()
  .split(/\s+/);

export interface MissingPlugin {
  /**
   * `needless`: its work is always done. `installed`: ikiwiki's own plugin runs, where it is installed.
   * `replaced`: something else must be set up in its place.
   */
  readonly status: "needless" | "installed" | "replaced" | "unsupported";
  readonly reason: string;
}

function each(status: MissingPlugin["status"], names: string, reason: string): [string, MissingPlugin][] {
  return names.split(" ").map((name) => [name, { status, reason }]);
}

export const MISSING_PLUGINS: ReadonlyMap<string, MissingPlugin> = new Map([
  ...each("needless", "git norcs", "git and plain folders are both built in"),
  ...each("needless", "external", "executable plugins in a `libdir` are found without it"),
  ...each("needless", "htmltidy", "the sanitiser balances tags"),
  ...each("needless", "loginselector", "the sign-in form offers every method that is set up"),
  ...each("installed", "rst", "it needs ikiwiki's own file, and docutils"),
  ...each("installed", "google", "it needs ikiwiki's own file and template"),
  ...each("installed", "flattr", "it needs ikiwiki's own file"),
  ...each("installed", "hnb", "it needs ikiwiki's own file, and the program `hnb`"),
  ...each("installed", "creole", "it needs ikiwiki's own file, and Perl's Text::WikiCreole"),
  ...each("installed", "textile", "it needs ikiwiki's own file, and Perl's Text::Textile"),
  ...each("installed", "wikitext", "it needs ikiwiki's own file, and Perl's Text::WikiFormat"),
  ...each("installed", "otl", "it needs ikiwiki's own file, and vimoutliner's `otl2html`"),
  ...each("installed", "ddate", "it needs ikiwiki's own file, and Perl's DateTime::Calendar::Discordian"),
  ...each("replaced", "openid", "sign in with OpenID Connect instead, through the `oidc` plugin"),
  ...each("replaced", "blogspam", "use the built-in spam control and `moderatedcomments`"),
  ...each("replaced", "duckduckgo", "use the `search` plugin"),
  ...each("replaced", "wmd", "the built-in editor has a toolbar and a live preview"),
  ...each("replaced", "pinger pingee", "a mirror follows its primary through git, on a timer or a webhook"),
  ...each("replaced", "amazon_s3", "set `rsync_command` to `aws s3 sync . s3://BUCKET`"),
  ...each(
    "replaced",
    "ikiwikihosting branchable",
    "it belongs to Branchable's hosting; run `hookwiki serve`",
  ),
  ...each("replaced", "gitpush", "set `upstream_url` to keep another repository in step"),
  ...each("unsupported", "bzr cvs darcs mercurial monotone svn tla", "convert the repository to git"),
  ...each("unsupported", "embed osm", "it puts another site's script into pages"),
  ...each("unsupported", "fortune haiku polygen", "its output is random, and builds are reproducible"),
  ...each("unsupported", "sparkline postsparkline", "it draws with a PHP library"),
]);
