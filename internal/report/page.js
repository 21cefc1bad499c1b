"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const ROWS = 50, COLUMNS = 12;
const CLASSES = ["read", "write", "admin", "platform"];
const view = { first: 0, last: 0, row: 0, column: 0, people: [], wanted: [] };

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const reaches = (grant, first, last) => grant.spans.some(([from, to]) => from <= last && to >= first);

function grantsOn(person, first, last = first) {
  return person.grants.filter((g) => view.wanted[g] && reaches(data.grants[g], first, last)).map((g) => data.grants[g]);
}

function filter() {
  const text = byId("search").value.trim().toLowerCase(), scope = byId("scope").value;
  view.wanted = data.grants.map((g) => !scope || data.policies[g.policy].scopes.includes(scope));
  view.people = data.people.filter((person) => {
    const grants = grantsOn(person, view.first, view.last);
    return grants.length > 0 && (person.name.toLowerCase().includes(text) || grants.some((g) => g.reason.toLowerCase().includes(text)));
  });
  view.row = 0;
  draw();
}

function choose(index) {
  view.first = view.last = view.column = index;
  while (data.nodes[view.last + 1]?.depth > data.nodes[index].depth) view.last++;
  byId("tree").querySelectorAll("button").forEach((button, i) => {
    button.setAttribute("aria-current", i === index);
    button.tabIndex = i === index ? 0 : -1;
  });
  filter();
}

function cell(person, index) {
  const grants = grantsOn(person, index), policies = grants.map((g) => data.policies[g.policy]);
  const td = element("td", [...new Set(policies.map((p) => p.name))].join(", "));
  td.className = CLASSES[Math.max(-1, ...policies.map((p) => CLASSES.indexOf(p.class)))] ?? "";
  td.classList.toggle("direct", grants.some((g) => g.anchor === index));
  td.tabIndex = -1;
  td.onfocus = () => {
    byId("matrix").querySelectorAll("td[tabindex='0']").forEach((other) => (other.tabIndex = -1));
    td.tabIndex = 0;
    explain(person, data.nodes[index], grants);
  };
  return td;
}

function explain(person, node, grants) {
  const scopes = [...new Set(grants.flatMap((g) => data.policies[g.policy].scopes))].sort();
  const list = (items) => element("ul", ...items.map((item) => element("li", item)));
  const body = grants.length === 0
    ? [element("p", byId("scope").value ? "No binding gives this scope here." : "No binding reaches this node.")]
    : [list(grants.map((g) => g.reason)), element("h2", `Scopes (${scopes.length})`), list(scopes)];
  byId("reason").replaceChildren(element("h2", element("bdi", person.name), " on ", element("bdi", node.path)), ...body);
}

function heading(scope, ...children) {
  const th = element("th", ...children);
  th.scope = scope;
  return th;
}

function draw() {
  const people = view.people.slice(view.row, view.row + ROWS), columns = [];
  for (let i = view.column; i <= view.last && columns.length < COLUMNS; i++) columns.push(i);
  const headings = columns.map((i) => heading("col", data.nodes[i].path, element("br"), element("small", data.nodes[i].kind)));
  byId("matrix").replaceChildren(
    element("thead", element("tr", heading("col", "Person"), ...headings)),
    element("tbody", ...people.map((p) => element("tr", heading("row", p.name), ...columns.map((i) => cell(p, i))))));
  byId("matrix").querySelector("td")?.setAttribute("tabindex", 0);
  byId("rows-back").disabled = view.row === 0;
  byId("rows-on").disabled = view.row + ROWS >= view.people.length;
  byId("columns-back").disabled = view.column === view.first;
  byId("columns-on").disabled = view.column + COLUMNS > view.last;
  const from = view.column - view.first;
  byId("status").textContent = people.length === 0 ? "Nobody matches." :
    `People ${view.row + 1} to ${view.row + people.length} of ${view.people.length}, nodes ${from + 1} to ${from + columns.length} of ${view.last - view.first + 1}`;
}

function field(text) {
  const formula = /^\s*[=+\-@]/.test(text);
  return `"${formula ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

function download() {
  const lines = ["\ufeffperson,node,policy,reason\r\n"];
  for (const person of view.people) {
    for (const grant of grantsOn(person, view.first, view.last)) {
      for (const [from, to] of grant.spans) {
        for (let i = Math.max(from, view.first), top = Infinity; i <= Math.min(to, view.last); i++) {
          const node = data.nodes[i];
          if (node.depth > top && node.kind !== "organization") continue;
          top = node.depth;
          lines.push([person.name, node.path, data.policies[grant.policy].name, grant.reason].map(field).join(",") + "\r\n");
        }
      }
    }
  }
  const link = element("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  link.download = "access.csv";
  link.click();
}

function onArrows(target, move) {
  const steps = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  target.onkeydown = (event) => {
    if (!steps[event.key]) return;
    event.preventDefault();
    move(event.target, ...steps[event.key])?.focus();
  };
}

data.nodes.forEach((node, index) => {
  const button = element("button", element("bdi", node.name), " ", element("small", node.kind));
  button.style.paddingLeft = `${0.4 + node.depth * 0.9}rem`;
  button.onclick = () => choose(index);
  byId("tree").append(element("li", button));
});
byId("scope").append(...[...new Set(data.policies.flatMap((p) => p.scopes))].sort().map((scope) => element("option", scope)));
onArrows(byId("matrix"), (td, down, right) => byId("matrix").rows[td.parentNode.rowIndex + down]?.cells[td.cellIndex + right]);
onArrows(byId("tree"), (button, down) => down && button.parentNode[down > 0 ? "nextElementSibling" : "previousElementSibling"]?.firstChild || null);
for (const [id, key, step] of [["rows-back", "row", -ROWS], ["rows-on", "row", ROWS], ["columns-back", "column", -COLUMNS], ["columns-on", "column", COLUMNS]]) {
  byId(id).onclick = () => {
    view[key] += step;
    draw();
  };
}
document.onkeydown = (event) => {
  if (event.key !== "/" || event.target === byId("search")) return;
  event.preventDefault();
  byId("search").focus();
};
byId("search").oninput = byId("scope").onchange = filter;
byId("download").onclick = download;
choose(0);
