// Checks a member's receipt against a season's seals, in the browser. The receipt is sent nowhere.
// The server puts this script inside one HTML file, with its words and the seals that it knows.
"use strict";

const { words: WORDS, seals: KNOWN_SEALS, zone: ZONE } = JSON.parse(document.getElementById("data").textContent);
const element = (id) => document.getElementById(id);
let language = document.documentElement.lang;
let receipt = null;
let answer = null;

// A reason to stop, named by its key in WORDS.
class Problem extends Error {}

// ---- Hashing, as the seals do it

async function sha256(text) {
  if (!window.crypto?.subtle) throw new Problem("old_browser");
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// JSON with sorted keys and no spaces.
function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const pairs = Object.keys(value).sort().map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`);
  return `{${pairs.join(",")}}`;
}

// ---- Reading receipts and seals

// The text is a receipt's JSON file, its link, or its saved page, which holds that link.
async function readReceipt(text) {
  const packed = text.match(/#receipt=([\w-]+)/);
  if (packed && !window.DecompressionStream) throw new Problem("old_browser");
  try {
    const read = JSON.parse(packed ? await unpack(packed[1]) : text);
    const rows = new Map(read.rows.map(({ row }) => [row.part, row]));
    const year = Number(rows.get("request")?.year ?? read.year);
    if (!year || !(rows.has("request") || rows.has("result"))) throw new TypeError();
    return { number: String(read.member_number), salt: String(read.salt), year, rows };
  } catch {
    throw new Problem("not_a_receipt");
  }
}

function unpack(packed) {
  const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

// A seal's file is one line of JSON, and then a line for each hash.
function splitSealFile(file) {
  const [text, ...hashes] = file.trim().split(/\r?\n/);
  return { text, hashes: hashes.map((hash) => `${hash}\n`).join("") };
}

// Lists that the reader chose take the place of those that came with this page.
async function sealsOf(year) {
  const files = await Promise.all(Array.from(element("lists").files, (file) => file.text()));
  const sources = files.length ? files.map(splitSealFile) : KNOWN_SEALS;
  try {
    const seals = sources.map((source) => ({ ...source, about: JSON.parse(source.text) }));
    const ofYear = seals.filter((seal) => seal.about.year === year);
    return ofYear.sort((one, other) => other.about.number - one.about.number);
  } catch {
    throw new Problem("damaged_list");
  }
}

async function hashesOf(seal) {
  if (!seal.checked) {
    const hashes = seal.hashes ?? splitSealFile(await download(seal.url)).hashes;
    if ((await sha256(hashes)) !== seal.about.list) throw new Problem("damaged_list");
    seal.checked = new Set(hashes.split("\n"));
  }
  return seal.checked;
}

async function download(url) {
  try {
    const response = await fetch(url);
    if (response.ok) return await response.text();
  } catch {
    // A lost connection gets the same answer as an error page.
  }
  throw new Problem("no_connection");
}

// ---- The check

// The first of these seals that covers one part of the receipt. The token is worked out again, so
// a row passes only with the number of the member whose row it is.
async function sealOver(part, seals) {
  const token = await sha256(`${receipt.salt} ${receipt.number}`);
  const hash = await sha256(canonical({ ...receipt.rows.get(part), token }));
  for (const seal of seals) {
    if ((await hashesOf(seal)).has(hash)) return seal;
  }
  return null;
}

async function checkResult(publications) {
  if (!publications.length) throw new Problem("need_results");
  const seal = await sealOver("result", publications);
  if (!seal) return { verdict: "result_missing", look: "bad" };
  const latest = publications.find((other) => other.about.service === seal.about.service);
  if (latest !== seal) return { verdict: "result_replaced", look: "warn", seal, parts: ["result"] };
  return { verdict: "result_sealed", look: "good", seal, parts: ["result"] };
}

// A request that staff entered or corrected after the closing is sealed with the results.
async function checkRequest(seals, closings, publications) {
  const candidates = [...closings, ...publications];
  const seal = await sealOver("request", candidates);
  if (!seal) {
    const sent = Date.parse(receipt.rows.get("request").submitted_at);
    const opened = seals.some((each) => each.about.kind === "opening");
    if (!closings.length && (publications.length || !opened)) throw new Problem("need_requests");
    if (candidates.every((each) => Date.parse(each.about.at) < sent)) throw new Problem("not_yet");
    return { verdict: "request_missing", look: "bad" };
  }
  const parts = ["request"];
  for (const part of ["wishes", "facts"]) {
    if (receipt.rows.has(part) && (await sealOver(part, candidates))) parts.push(part);
  }
  const differs = (part) => receipt.rows.has(part) && !parts.includes(part);
  if (differs("wishes")) return { verdict: "other_wishes", look: "warn", seal, parts };
  if (differs("facts")) return { verdict: "other_facts", look: "warn", seal, parts };
  return { verdict: "request_sealed", look: "good", seal, parts };
}

async function check(text) {
  show({ verdict: "checking", look: "" });
  try {
    if (text !== undefined) {
      receipt = null;
      receipt = await readReceipt(text);
    }
    if (!receipt) return show(null);
    const seals = await sealsOf(receipt.year);
    const ofKind = (kind) => seals.filter((seal) => seal.about.kind === kind);
    const found = receipt.rows.has("result")
      ? await checkResult(ofKind("publication"))
      : await checkRequest(seals, ofKind("closing"), ofKind("publication"));
    show({ ...found, fingerprint: found.seal && (await sha256(found.seal.text)) });
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    show({ verdict: problem.message, look: "warn" });
  }
}

// ---- The page

function formatted(moment, options) {
  const locale = { ar: "ar-MA", fr: "fr", en: "en-GB" }[language];
  return new Date(moment).toLocaleString(locale, { timeZone: ZONE, hourCycle: "h23", ...options });
}

function inWords(name, value) {
  const { values } = WORDS[language];
  const day = (text) => formatted(text, { dateStyle: "long", timeZone: "UTC" });
  if (name === "wishes") {
    const lines = value.map(([centre, type, days], at) => {
      const place = `${inWords("centre", centre)} · ${inWords("type", type)}`;
      return `${at + 1}. \u2068${place}\u2069\n${days.split(" ").map(day).join(" · ")}`;
    });
    return lines.join("\n");
  }
  if (name in values) return Object.hasOwn(values[name], value) ? values[name][value] : value;
  // The time names its offset, since a phone's zone data can be older than the site's.
  if (name === "submitted_at") return formatted(value, { dateStyle: "long", timeStyle: "long" });
  if (name === "score" || name === "amount") {
    return String(Number(value)).replace(".", language === "fr" ? "," : ".");
  }
  return name !== "member_number" && /^\d{4}-\d\d-\d\d$/.test(value) ? day(value) : value;
}

// Only what the seal covers is listed, so that an altered page cannot borrow an honest link.
function sealedFacts() {
  const { labels } = WORDS[language];
  const sealed = Object.assign({}, ...answer.parts.map((part) => receipt.rows.get(part)));
  Object.assign(sealed, { member_number: receipt.number, year: String(receipt.year) });
  const shown = Object.keys(labels).filter((name) => sealed[name]?.length && sealed[name] !== "false");
  return shown.map((name) => {
    const [row, term, detail] = ["div", "dt", "dd"].map((tag) => document.createElement(tag));
    term.textContent = labels[name];
    detail.textContent = inWords(name, sealed[name]);
    row.append(term, detail);
    return row;
  });
}

function show(shown) {
  answer = shown;
  const { sentences } = WORDS[language];
  document.documentElement.lang = language;
  document.documentElement.dir = language === "ar" ? "rtl" : "ltr";
  for (const each of document.querySelectorAll("[data-words]")) {
    each.textContent = sentences[each.dataset.words];
  }
  const date = answer?.seal ? formatted(answer.seal.about.at, { dateStyle: "long" }) : "";
  element("answer").textContent = answer ? sentences[answer.verdict].replace("{date}", date) : "";
  element("answer").className = answer?.look ?? "";
  element("answer").dataset.verdict = answer?.verdict ?? "";
  element("sealed").hidden = !answer?.seal;
  if (answer?.seal) {
    element("facts").replaceChildren(...sealedFacts());
    element("fingerprint").textContent = answer.fingerprint;
  }
}

function checkLink() {
  const link = location.hash;
  if (!link.startsWith("#receipt=")) return;
  // The link holds a member's facts, so it leaves the address bar.
  history.replaceState(null, "", location.pathname + location.search);
  check(link);
}

for (const button of document.querySelectorAll("button[lang]")) {
  button.addEventListener("click", () => {
    language = button.lang;
    show(answer);
  });
}
element("receipt").addEventListener("change", async ({ target }) => {
  if (target.files.length) check(await target.files[0].text());
});
element("link").addEventListener("input", ({ target }) => target.value && check(target.value));
element("lists").addEventListener("change", () => check());
window.addEventListener("hashchange", checkLink);
show(null);
checkLink();
