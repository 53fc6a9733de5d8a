// Finds a Chromium for the browser tests, so that they never have to be skipped.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
const ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";

const UNPACK = `import chromium from "@sparticuz/chromium"; await chromium.executablePath();`;

export function findProgram(names: string[], onMac: string) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  return [...candidates, onMac].find((file) => existsSync(file));
}

/** Test files run at once, so each unpacks apart and the first to finish gives its folder the shared name. */
function unpackInto(folder) {
  const staging = mkdtempSync(`${folder}-`);
  execFileSync(process.execPath, ["--input-type=module", "--eval", UNPACK], {
    cwd: path.join(import.meta.dirname, "../.."),
    // Told that it is on Lambda, the package also unpacks the system libraries that a bare machine lacks.
    env: { ...process.env, TMPDIR: staging, AWS_EXECUTION_ENV: "AWS_Lambda_nodejs20.x" },
  });
  const fonts = `<fontconfig><dir>${folder}/fonts</dir><cachedir>${folder}/font-cache</cachedir></fontconfig>`;
  writeFileSync(path.join(staging, "fonts/fonts.conf"), fonts);
  try {
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
}

function packaged() {
  if (process.platform !== "linux" || process.arch !== "x64") {
    throw new Error("The browser tests need Chromium: put it on the PATH, or name it in HOOKWIKI_CHROMIUM.");
  }
  const folder = path.join(tmpdir(), `hookwiki-chromium-${userInfo().uid}`);
  if (!existsSync(folder)) unpackInto(folder);
  const env = { ...process.env, LD_LIBRARY_PATH: `${folder}/al2023/lib`, FONTCONFIG_PATH: `${folder}/fonts` };
  return { executablePath: path.join(folder, "chromium"), env };
}

/** HOOKWIKI_CHROMIUM names a program, or is `packaged` for the one in @sparticuz/chromium. */
export function launchChromium() {
  const chosen = process.env.HOOKWIKI_CHROMIUM || findProgram(NAMES, MAC_CHROME) || "packaged";
  const program = chosen === "packaged" ? packaged() : { executablePath: chosen };
  return chromium.launch({ ...program, args: ["--disable-gpu", "--disable-quic", ONLY_LOOPBACK] });
}
