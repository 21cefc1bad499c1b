"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const search = document.getElementById("search");
const classes = ["", "read", "write", "admin", "platform"];
const [READ, WRITE, ADMIN] = [1, 2, 3];

// What is held

const meaningOf = (grant, kind) => data.policies[grant.policy].on[kind];
const reaches = (grant, at) => grant.spans.some(([first, last]) => first <= at && at <= last);
const levelOn = (grant, at) => (reaches(grant, at) ? classes.indexOf(meaningOf(grant, data.nodes[at].kind)?.class ?? "") : 0);
const highest = (levels) => levels.reduce((a, b) => Math.max(a, b), 0);

for (const grant of data.grants) {
  grant.level = highest(grant.spans.map(([first]) => levelOn(grant, first)));
}
data.nodes.forEach((node, index) => Object.assign(node, { index }));
for (const holder of [...data.groups, ...data.people]) {
  const all = (holder.grants ?? []).map((index) => data.grants[index]).filter((grant) => grant.level > 0);
  holder.held = all.filter((grant) => !grant.offer);
  holder.offers = all.filter((grant) => grant.offer);
  holder.level = highest(holder.held.map((grant) => grant.level));
  holder.members = [];
}
data.people.forEach((person, index) => {
  person.index = index;
  person.groups = (person.groups ?? []).map((group) => data.groups[group]);
  person.groups.forEach((group) => group.members.push(person));
  const sources = person.suspensions ? holdings(person).map(({ grant }) => grant) : [person, ...person.groups];
  person.level = highest(sources.map((source) => source.level));
});
data.groups.forEach((group, index) => Object.assign(group, { index }));

function isWithheld(person, grant) {
  const covers = ({ at }) => grant.anchor >= at && (at < 0 || grant.anchor <= data.nodes[at].last);
  return person.suspensions?.some(covers) ?? false;
}

// holdings lists a person's grants with the group that each comes through. A filter keeps large groups cheap.
function holdings(person, heldBy = (holder) => holder.held) {
  const through = (holder) => heldBy(holder).map((grant) => ({ grant, group: holder === person ? null : holder }));
  return [person, ...person.groups].flatMap(through).filter(({ grant }) => !isWithheld(person, grant));
}

function heldOn(at) {
  const known = new Map();
  return (holder) => {
    if (!known.has(holder)) known.set(holder, holder.held.filter((grant) => levelOn(grant, at) > 0));
    return known.get(holder);
  };
}

const reasonOf = ({ grant, group }) => grant.reason + (group ? ` through ${group.name}` : "");

// The parts of a view. All text goes in as text.

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

const count = (n, one, many) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
const tag = (text, tone = "") => [" ", element("span", { className: `tag ${tone}` }, text)];
const levelTag = (level) => (level > 0 ? tag(classes[level], classes[level]) : tag("nothing"));
const title = (text, href) => element(href ? "a" : "span", { className: "title", ...(href && { href }) }, text);
const personLink = (person) => title(person.name, `#person=${person.index}`);
const matches = (text) => text.toLowerCase().includes(search.value.trim().toLowerCase());
const named = (all) => all.filter((item) => matches(item.path ?? item.name));
const byLevel = (a, b) => b.level - a.level;

function personTags(person) {
  const suspensions = (person.suspensions ?? []).map(({ path }) => tag(`suspended in ${path}`));
  return [person.outsider ? tag("outsider") : [], ...suspensions].flat();
}

function abridged(texts, most = 4) {
  return texts.length > most + 1 ? [...texts.slice(0, most), `and ${count(texts.length - most, "more", "more")}`] : texts;
}

function row(heading, lines = [], more = null) {
  const details = lines.map((line) => element("p", { className: "soft" }, line));
  return element("li", {}, element("div", { className: "what" }, element("p", {}, heading.flat()), details, more));
}

function scopesOf(grants, kind) {
  const names = [...new Set(grants.flatMap((grant) => meaningOf(grant, kind)?.scopes ?? []))].sort();
  const list = element("p", { className: "scopes" }, names.map((name) => element("code", {}, name)));
  return element("details", { className: "soft" }, element("summary", {}, count(names.length, "scope", "scopes")), list);
}

// pager calls draw with the start of each page that is turned to.
function pager(total, size, noun, draw) {
  let start = 0;
  const status = element("span", { className: "soft", role: "status" });
  const turn = (by) => {
    start += by;
    previous.disabled = start === 0;
    next.disabled = start + size >= total;
    status.textContent = `${noun} ${start + 1} to ${Math.min(start + size, total)} of ${total}`;
    draw(start);
  };
  const previous = element("button", { onclick: () => turn(-size) }, `Previous ${noun.toLowerCase()}`);
  const next = element("button", { onclick: () => turn(size) }, `Next ${noun.toLowerCase()}`);
  turn(0);
  return total > size ? element("div", { className: "pages" }, previous, next, status) : null;
}

function card(heading, intro, ...content) {
  const header = element("header", {}, element("div", {}, element("h2", {}, heading), intro && element("p", { className: "soft" }, intro)));
  return element("section", { className: "card" }, header, content);
}

function section(heading, intro, items, describe, empty = "Nobody.", size = 50) {
  if (items.length === 0) return empty && card(heading, intro, element("p", { className: "empty" }, empty));
  const rows = element("ul", { className: "rows" });
  const draw = (start) => rows.replaceChildren(...items.slice(start, start + size).map(describe));
  return card(heading, intro, rows, pager(items.length, size, "Rows", draw));
}

// The views

function personRow(person) {
  const held = holdings(person).sort((a, b) => byLevel(a.grant, b.grant));
  return row([personLink(person), levelTag(person.level), personTags(person)], abridged(held.map(reasonOf)));
}

function holdersAt(fits) {
  const own = (holder) => holder.held.filter((grant) => fits(grant.level) && !isWithheld(holder, grant));
  return named([...data.groups, ...data.people]).map((holder) => ({ holder, grants: own(holder) })).filter(({ grants }) => grants.length > 0);
}

function holderRow({ holder, grants }) {
  const isGroup = !holder.groups;
  const heading = isGroup
    ? [title(holder.name, `#group=${holder.index}`), tag(count(holder.members.length, "member", "members"))]
    : [personLink(holder), personTags(holder)];
  return row(heading, abridged(grants.map((grant) => grant.reason)));
}

function offerSection(fits, people) {
  const eligible = new Map();
  for (const person of people) {
    for (const grant of person.offers.filter(fits)) {
      if (!eligible.has(grant)) eligible.set(grant, []);
      eligible.get(grant).push(person.name);
    }
  }
  const describe = ([grant, names]) => row([title(grant.reason), levelTag(grant.level)], [abridged(names, 10).join(", ")]);
  return section("Could obtain", "Not held now, but one request away.", [...eligible], describe, "", 10);
}

function guardrailRow({ name, standing, breaches }) {
  return row([title(name), tag(standing, { holds: "good", broken: "bad", unknown: "warn" }[standing])], breaches);
}

function summaryView() {
  const failing = data.guardrails.filter(({ standing }) => standing !== "holds");
  const outsiders = data.people.filter((person) => person.outsider && person.level > 0).sort(byLevel);
  const those = (fits) => data.people.filter(({ level }) => fits(level)).length;
  const tile = (n, text) => element("li", { className: "card" }, element("strong", {}, n.toLocaleString("en")), element("small", {}, text));
  const tiles = element("ul", { className: "tiles" }, [
    tile(those((level) => level >= ADMIN), "can administer"),
    tile(those((level) => level === WRITE), "more can write"),
    tile(those((level) => level === READ), "can only read"),
    tile(outsiders.length, "from outside"),
    tile(failing.filter(({ standing }) => standing === "broken").length, `of ${count(data.guardrails.length, "guardrail", "guardrails")} broken`),
  ]);
  return ["Summary", [
    tiles,
    section("Guardrails to look at", "", failing, guardrailRow, "", 10),
    section("Who can administer, and where", "They can give access to others.", holdersAt((level) => level >= ADMIN), holderRow, "Nobody.", 10),
    section("Who can write, and where", "", holdersAt((level) => level === WRITE), holderRow, "Nobody.", 10),
    section("Outsiders", "They have access, but belong to neither this organization nor one below it.", named(outsiders), personRow, "Nobody.", 10),
    offerSection(() => true, named(data.people)),
  ]];
}

function peopleView() {
  return ["People", [section("People and service accounts", "The most powerful first.", named(data.people).sort(byLevel), personRow)]];
}

function grantRow(holding) {
  const [first] = holding.grant.spans[0];
  const heading = [title(data.nodes[first].path, `#node=${first}`), levelTag(holding.grant.level)];
  return row(heading, [reasonOf(holding)], scopesOf([holding.grant], data.nodes[first].kind));
}

function personView(index) {
  const person = data.people[index];
  const notes = personTags(person);
  const held = holdings(person).sort((a, b) => byLevel(a.grant, b.grant));
  return [person.name, [
    notes.length > 0 && element("p", {}, notes),
    section("Holds", "Each grant also reaches what its node contains.", held, grantRow, "Nothing."),
    section("Could obtain", "Not held now, but one request away.", person.offers.map((grant) => ({ grant })), grantRow, ""),
  ]];
}

function groupView(index) {
  const group = data.groups[index];
  const member = (person) => row([personLink(person), personTags(person)]);
  return [group.name, [section("Holds", "", group.held.map((grant) => ({ grant })), grantRow), section("Members", "", named(group.members), member)]];
}

function nodesView() {
  const describe = (node) => row([title(node.path, `#node=${node.index}`), tag(node.kind)]);
  return ["Nodes", [section("The tree", "Open a node to see who has access there.", named(data.nodes), describe, "No node matches.", 100)]];
}

function nodeView(at) {
  const node = data.nodes[at];
  const heldHere = heldOn(at);
  const there = named(data.people).map((person) => {
    const held = holdings(person, heldHere);
    return { person, held, level: highest(held.map(({ grant }) => levelOn(grant, at))) };
  });
  const describe = ({ person, held, level }) =>
    row([personLink(person), levelTag(level), personTags(person)], held.map(reasonOf), scopesOf(held.map(({ grant }) => grant), node.kind));
  const intro = `Only what means something on this ${node.kind} is shown.`;
  return [node.path, [
    section("Who has access", intro, there.filter(({ level }) => level > 0).sort(byLevel), describe),
    offerSection((grant) => levelOn(grant, at) > 0, named(data.people)),
  ]];
}

function gridCell(person, node, heldHere) {
  const held = holdings(person, heldHere);
  const level = highest(held.map(({ grant }) => levelOn(grant, node.index)));
  const says = `${classes[level]} on ${node.path} by ${held.map(reasonOf).join(", and ")}`;
  return element("td", level > 0 ? { className: classes[level], title: says } : {}, classes[level].slice(0, 1).toUpperCase());
}

function gridView() {
  const [mostPeople, mostNodes] = [100, 60];
  const people = named(data.people).sort(byLevel);
  const table = element("table", { className: "grid" });
  const start = { people: 0, nodes: 0 };
  const draw = (change) => {
    Object.assign(start, change);
    const nodes = data.nodes.slice(start.nodes, start.nodes + mostNodes);
    const filters = nodes.map((node) => heldOn(node.index));
    const heading = (node) => element("th", { scope: "col" }, element("a", { href: `#node=${node.index}`, title: node.path }, node.path.split("/").slice(-2).join("/")));
    const line = (person) => element("tr", {}, element("th", { scope: "row" }, personLink(person)), nodes.map((node, i) => gridCell(person, node, filters[i])));
    table.replaceChildren(
      element("thead", {}, element("tr", {}, element("th", { scope: "col" }, "Who"), nodes.map(heading))),
      element("tbody", {}, people.slice(start.people, start.people + mostPeople).map(line)),
    );
  };
  return ["Grid", [card(
    "People by node",
    "R is read, W write, A admin and P platform.",
    element("div", { className: "scroll" }, table),
    pager(people.length, mostPeople, "People", (first) => draw({ people: first })),
    pager(data.nodes.length, mostNodes, "Nodes", (first) => draw({ nodes: first })),
  )]];
}

const views = new Map([
  ["summary", [summaryView]],
  ["people", [peopleView]],
  ["nodes", [nodesView]],
  ["grid", [gridView]],
  ["person", [personView, data.people]],
  ["group", [groupView, data.groups]],
  ["node", [nodeView, data.nodes]],
]);

function show() {
  const [wanted, index] = location.hash.slice(1).split("=");
  const exists = views.has(wanted) && (views.get(wanted)[1] ?? [true])[Number(index ?? 0)];
  const name = exists ? wanted : "summary";
  const [heading, parts] = views.get(name)[0](Number(index ?? 0));
  document.getElementById("title").textContent = heading;
  document.getElementById("view").replaceChildren(...parts.filter(Boolean));
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
}

// cell keeps a spreadsheet from running a name as a formula.
const cell = (text) => `"${text.replace(/^(\s*[=+\-@])/, "'$1").replaceAll('"', '""')}"`;

// subtreesOf lists the topmost nodes that a grant reaches, and each organization below them, as a reach can stop at one.
function subtreesOf(grant) {
  const isTop = (node, first) => node.kind === "organization" || node.parent < first;
  grant.subtrees ??= grant.spans.flatMap(([first, last]) => data.nodes.slice(first, last + 1).filter((node) => isTop(node, first)));
  return grant.subtrees;
}

function download() {
  const lines = ["\ufeffperson,node,policy,reason,level,status\r\n"];
  for (const person of named(data.people)) {
    for (const holding of [...holdings(person), ...person.offers.map((grant) => ({ grant }))]) {
      const { grant } = holding;
      const policy = data.policies[grant.policy].name;
      const status = grant.offer ? "could obtain" : "holds";
      for (const node of subtreesOf(grant)) {
        const cells = [person.name, node.path, policy, reasonOf(holding), classes[levelOn(grant, node.index)], status];
        lines.push(`${cells.map(cell).join(",")}\r\n`);
      }
    }
  }
  element("a", { href: URL.createObjectURL(new Blob(lines, { type: "text/csv" })), download: "access.csv" }).click();
}

addEventListener("hashchange", () => {
  if (location.hash.includes("=")) search.value = "";
  show();
  document.getElementById("title").focus();
});
search.addEventListener("input", show);
search.form.addEventListener("submit", (event) => event.preventDefault());
document.getElementById("download").addEventListener("click", download);
show();
