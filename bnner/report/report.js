"use strict";
const SHOWN = 20;
const fold = (text) => text.replace(/[\u00ad\u200b-\u200f]/g, "").normalize("NFC").toLowerCase();
const data = JSON.parse(document.getElementById("names").textContent);
const names = data.names.map(([name, type, mentions, documents, latin, forms, companions, examples, periods]) => ({
  name, type, mentions, documents, latin, forms, companions, examples, periods,
  key: fold([name, latin, ...forms.map(([form]) => form)].join("\n")),
}));
const [query, found, results, profile, overall] = ["query", "found", "results", "profile", "overall"].map((id) =>
  document.getElementById(id));
const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// Strings given to append() become text nodes, so nothing from the corpus is ever parsed as HTML.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function typed(type, node) {
  node.dataset.type = type;
  return node;
}

// Each series is a type, its heading and a count for every period. They are stacked.
function timeChart(series) {
  const totals = data.periods.map((_, at) => series.reduce((sum, [, , counts]) => sum + counts[at], 0));
  const most = Math.max(...totals);
  if (!(most > 0)) return "";
  const caption = element("figcaption", {});
  const describe = (at) => `${data.unit === "week" ? "Week of " : ""}${data.periods[at]}: ${counted(totals[at], "mention")}`;
  const showPeak = () => (caption.textContent = `By ${data.unit}. The peak: ${describe(totals.indexOf(most))}`);
  const columns = data.periods.map((_, at) => {
    const parts = series.map(([type, , counts]) =>
      typed(type, element("i", { style: `height:${(100 * counts[at]) / most}%` })));
    return element("div", { onpointerenter: () => (caption.textContent = describe(at)) }, ...parts);
  });
  showPeak();
  const last = data.periods.length - 1;
  const ticks = [...new Set(last > 30 ? [0, Math.round(last / 2), last] : [0, last])];
  const legend = series.length > 1 ? series.map(([type, heading]) => typed(type, element("span", {}, heading))) : [];
  return element("figure", { lang: "en" },
    element("header", {}, caption, element("p", { className: "legend" }, ...legend)),
    element("div", { className: "columns", role: "img", ariaLabel: caption.textContent, onpointerleave: showPeak }, ...columns),
    element("footer", {}, ...ticks.map((at) => element("span", {}, data.periods[at]))));
}

function chip(at, count) {
  const { name, type } = names[at];
  const button = element("button", { type: "button", title: type, onclick: () => choose(at, true) }, name, " ",
    element("small", {}, number(count)));
  return element("li", {}, typed(type, button));
}

function sentence([day, id, pieces]) {
  const text = pieces.map(([piece, type]) => (type ? typed(type, element("mark", { title: type }, piece)) : piece));
  const source = [day, id].filter(Boolean).join(" · ");
  return element("li", {}, element("p", { dir: "auto" }, ...text), element("cite", {}, source));
}

function details({ type, companions, examples, periods }) {
  if (!examples) return [element("p", {}, "Only the most mentioned names have sentences on this page.")];
  const counts = data.periods.map(() => 0);
  for (const [at, count] of periods) counts[at] = count;
  const section = (title, className, items) =>
    items.length ? [element("h4", { lang: "en" }, title), element("ol", { className }, ...items)] : [];
  return [
    timeChart([[type, "", counts]]),
    ...section("Appears with, by shared documents", "chips", companions.map(([other, shared]) => chip(other, shared))),
    ...section("Sentences", "sentences", examples.map(sentence)),
  ];
}

function choose(at, moves) {
  const own = names[at];
  const notes = [own.latin, own.type, `${counted(own.mentions, "mention")} in ${counted(own.documents, "document")}`];
  const forms = own.forms.map(([form, count]) => `${form} (${number(count)})`).join(", ");
  profile.replaceChildren(
    element("h3", {}, own.name, " ", element("small", {}, notes.filter(Boolean).join(" · "))),
    forms && element("p", {}, element("small", {}, "Also written "), forms),
    ...details(own));
  profile.hidden = false;
  if (moves) {
    profile.focus({ preventScroll: true });
    profile.scrollIntoView({ behavior: "smooth" });
  }
}

function search() {
  const wanted = fold(query.value.trim());
  const matches = wanted ? [...names.keys()].filter((at) => names[at].key.includes(wanted)) : [];
  const among = `the ${number(names.length)} most mentioned names`;
  const cut = matches.length > SHOWN ? `; the first ${SHOWN} are shown` : "";
  found.textContent = wanted ? `${number(matches.length)} of ${among} match${cut}.` : `Searches ${among}.`;
  results.replaceChildren(...matches.slice(0, SHOWN).map((at) => chip(at, names[at].mentions)));
  profile.hidden = true;
  const shown = wanted ? matches[0] : names.length ? Math.max(names.findIndex(({ type }) => type === "PER"), 0) : undefined;
  if (shown !== undefined) choose(shown, false);
}

overall.append(timeChart(data.types));
query.addEventListener("input", search);
for (const button of document.querySelectorAll(".chart button")) {
  button.addEventListener("click", () => choose(Number(button.value), true));
}
// report.html#name opens with that search.
query.value = new URLSearchParams(`q=${location.hash.slice(1)}`).get("q");
search();
