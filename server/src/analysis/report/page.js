"use strict";
// Users' text only ever becomes text nodes, never markup.
const data = JSON.parse(document.getElementById("data").textContent);
const tables = new Map(data.tables.map((table) => [table.name, table]));
const PAGE_ROWS = 200;
const LOADINGS = [[0.5, "#aab3bf", "under 50%"], [0.8, "#5b6b80", "to 80%"], [1, "#e69500", "to 100%"], [Infinity, "#c81e1e", "over 100%"]];
const byId = (id) => document.getElementById(id);
const place = (table, name) => table.columns.findIndex((column) => column.name === name);
const unitOf = (column) => column.unit.replace("money/", "per ").replace("money", "");
const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), 0);
const short = (number) => Number(number.toPrecision(3)).toLocaleString("en-GB");

function make(tag, attributes, ...children) {
  const isSvg = tag.startsWith("svg:");
  const node = isSvg ? document.createElementNS(byId("map").namespaceURI, tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) node.append(child);
  return node;
}

function shown(value) {
  if (typeof value !== "number") return value ?? "";
  const digits = Number.isInteger(value) ? 0 : Math.abs(value) < 1000 ? 3 : 0;
  return (Math.abs(value) < 5e-4 ? 0 : value).toLocaleString("en-GB", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

// Only a page of rows is in the document at first, so that thousands stay quick to sort.
function grid(table, rows, hidden = []) {
  const holder = make("div", { class: "scroll" });
  const columns = table.columns.map((column, at) => ({ ...column, at })).filter((column) => !hidden.includes(column.name));
  let [sorted, direction, count] = [null, 1, PAGE_ROWS];
  const sort = (column) => {
    [direction, sorted] = [sorted === column ? -direction : column.isText ? 1 : -1, column];
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = column.isText ? collator.compare : (a, b) => a - b;
    rows = [...rows].sort(({ [column.at]: a }, { [column.at]: b }) => (a === null) - (b === null) || direction * compare(a, b));
    draw();
  };
  const draw = () => {
    const style = (column) => ({ class: column.isText ? "text" : "" });
    const arrow = (column) => (column === sorted ? (direction > 0 ? " ▲" : " ▼") : "");
    const heading = (column) => make("th", { ...style(column), onclick: () => sort(column) }, column.name + arrow(column), make("small", {}, unitOf(column)));
    const pick = (row) => (table.columns[0].name === "bus" ? { onclick: () => choose(row[0]) } : {});
    const line = (row) => make("tr", pick(row), columns.map((column) => make("td", style(column), shown(row[column.at]))));
    const more = make("button", { onclick: () => ((count *= 5), draw()) }, `Show more of ${rows.length} rows`);
    holder.replaceChildren(make("table", {}, make("thead", {}, make("tr", {}, columns.map(heading))), make("tbody", {}, rows.slice(0, count).map(line))), rows.length > count ? more : "");
  };
  draw();
  return holder;
}

// Points are [label, value, colour]. With `xs` they are joined by a line, and otherwise they are bars.
function chart(title, points, xs) {
  const [width, height, left] = [460, 190, 52];
  const values = points.map((point) => point[1]);
  const [high, low] = [largest(values), -largest(values.map((value) => -value))];
  const y = (value) => 10 + ((high - value) / (high - low || 1)) * (height - 34);
  const step = (width - left - 10) / points.length;
  const x = (at) => left + (xs ? 15 + ((xs[at] - xs[0]) / (xs.at(-1) - xs[0] || 1)) * (width - left - 40) : (at + 0.5) * step);
  const tip = (point) => make("svg:title", {}, `${point[0]}: ${shown(point[1])}`);
  const mark = (point, at) => xs
    ? make("svg:circle", { cx: x(at), cy: y(point[1]), r: 4, fill: point[2] }, tip(point))
    : make("svg:rect", { x: x(at) - step / 2, width: step > 4 ? step - 1.5 : step + 0.2, y: y(Math.max(point[1], 0)), height: Math.abs(y(point[1]) - y(0)), fill: point[2] }, tip(point));
  const label = (text, x, y, anchor) => make("svg:text", { x, y, "text-anchor": anchor, fill: "#566173" }, text);
  const ticks = [high, 0, low].filter((value) => value === 0 || Math.abs(y(value) - y(0)) > 12);
  const drawing = make("svg:svg", { class: "chart", viewBox: `0 0 ${width} ${height}` },
    [...new Set(ticks)].map((value) => label(short(value + 0), left - 6, y(value) + 4, "end")),
    make("svg:line", { x1: left, x2: width - 10, y1: y(0), y2: y(0), stroke: "#8892a0" }),
    xs ? make("svg:polyline", { points: points.map((point, at) => `${x(at)},${y(point[1])}`).join(" "), fill: "none", stroke: "#1c2f4a" }) : [],
    points.map(mark),
    points.length <= 12 ? points.map((point, at) => label(String(point[0]).slice(0, 9), x(at), height - 6, "middle")) : []);
  return [make("h2", {}, title), drawing];
}

// What buses can be coloured by: each is a name, a unit, and a value by bus.
function measures() {
  const found = [];
  for (const [name, wanted] of [["charges", /^charge/], ["tariffs", /^tariff$/], ["comparison", /^change$/], ["sites", /^capacity_mw$/], ["shares", /^annual_amount$/], ["buses", /^v/]]) {
    const table = tables.get(name);
    if (!table || place(table, "bus") < 0) continue;
    const [bus, kind] = [place(table, "bus"), place(table, "kind")];
    table.columns.forEach((column, at) => {
      if (!wanted.test(column.name)) return;
      const side = column.name === "charge_2" ? "generation" : "demand";
      const values = new Map();
      for (const row of table.rows) {
        if (row[at] !== null && (kind < 0 || name === "shares" || row[kind] === side)) values.set(row[bus], (values.get(row[bus]) ?? 0) + Number(row[at]));
      }
      found.push({ name: column.name, unit: unitOf(column), values, centre: column.name === "vm_pu" ? 1 : 0 });
    });
  }
  return found;
}

// Each branch's flow as a share of its rating: its worst flow, where the run has one.
function loadings() {
  const table = tables.get("branches");
  const at = ["worst_flow_mva", "peak_flow_mva", "flow_mva"].map((name) => (table ? place(table, name) : -1)).find((at) => at >= 0);
  const flows = new Map(at === undefined ? [] : table.rows.map((row) => [row[0], row[at]]));
  return { name: at === undefined ? "" : table.columns[at].name, shares: data.branches.map(([id, , , rating]) => (rating && flows.has(id) ? flows.get(id) / rating : null)) };
}

const shade = (share) => `hsl(${share < 0 ? 212 : 8} 78% ${97 - 55 * Math.sqrt(Math.min(Math.abs(share), 1))}%)`;
const band = (share) => LOADINGS.find(([below]) => share <= below);
const loading = loadings();
const choices = measures();
const circles = new Map();

function drawMap() {
  const map = byId("map");
  const [xs, ys] = [data.buses.map((bus) => bus[3]), data.buses.map((bus) => -bus[4])];
  const [left, top] = [xs, ys].map((all) => all.reduce((least, value) => Math.min(least, value)));
  const [wide, tall] = [largest(xs.map((x) => x - left)), largest(ys.map((y) => y - top))];
  const scale = 1000 / (Math.max(wide, tall) || 1);
  const at = (bus) => [(xs[bus] - left) * scale, (ys[bus] - top) * scale];
  const radius = Math.min(22, 150 / Math.sqrt(xs.length));
  data.branches.forEach(([id, from, to, , isOut], index) => {
    const [[x1, y1], [x2, y2], share] = [at(from), at(to), loading.shares[index]];
    const look = { stroke: share === null ? "#d3d8e0" : band(share)[1], "stroke-width": share > 0.8 ? 2.5 : 1.2, "stroke-dasharray": isOut ? "3 3" : "none" };
    map.append(make("svg:line", { x1, y1, x2, y2, ...look }, make("svg:title", {}, share === null ? id : `${id}: ${Math.round(100 * share)}%`)));
  });
  data.buses.forEach(([id, kv, name], index) => {
    const [cx, cy] = at(index);
    circles.set(id, make("svg:circle", { cx, cy, r: radius * (kv >= 100 ? 1 : 0.8), fill: "#fff", onclick: () => choose(id) }, make("svg:title", {}, `${id} ${name} (${kv} kV)`)));
    map.append(circles.get(id));
  });
  let box = [-30, -30, wide * scale + 60, tall * scale + 60];
  const view = (next) => map.setAttribute("viewBox", (box = next).join(" "));
  view(box);
  map.onwheel = (event) => {
    event.preventDefault();
    const [point, by] = [new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse()), event.deltaY > 0 ? 1.25 : 0.8];
    view([point.x + (box[0] - point.x) * by, point.y + (box[1] - point.y) * by, box[2] * by, box[3] * by]);
  };
  map.onpointermove = (event) => {
    const zoom = map.getScreenCTM().a;
    if (event.buttons) view([box[0] - event.movementX / zoom, box[1] - event.movementY / zoom, box[2], box[3]]);
  };
}

function colour(measure) {
  const key = (background, text) => [make("span", { class: "key", style: `background: ${background}` }), text];
  const legend = loading.name ? [make("span", {}, `${loading.name} over rating:`, LOADINGS.flatMap(([, shade, text]) => key(shade, text)))] : [];
  const charts = [];
  if (measure) {
    // One extreme bus would leave all the others pale.
    const sizes = [...measure.values.values()].map((value) => Math.abs(value - measure.centre)).sort((a, b) => a - b);
    const full = sizes[Math.floor(0.95 * sizes.length)] || largest(sizes) || 1;
    const fill = (value) => shade((value - measure.centre) / full);
    circles.forEach((circle, id) => circle.setAttribute("fill", measure.values.has(id) ? fill(measure.values.get(id)) : "#e3e6eb"));
    legend.unshift(make("span", {}, `${measure.name} ${measure.unit}:`, [-1, 0, 1].flatMap((share) => key(shade(share), short(measure.centre + share * full)))));
    const ranked = [...measure.values].sort((a, b) => b[1] - a[1]);
    charts.push(chart(`${measure.name} by bus, highest first (${measure.unit})`, ranked.map(([id, value]) => [id, value, value < measure.centre ? shade(-1) : shade(1)])));
  }
  const shares = loading.shares.filter((share) => share !== null);
  if (shares.length) charts.push(chart(`Branches by ${loading.name} over rating`, LOADINGS.map((one) => [one[2], shares.filter((share) => band(share) === one).length, one[1]])));
  const comparison = tables.get("comparison");
  if (comparison) {
    const movers = comparison.rows.filter((row) => row[4] !== null).slice(0, 10);
    charts.push(chart(`Biggest movers since run ${data.baseline.split("/").pop()}`, movers.map((row) => [row[0], Number(row[4]), shade(Math.sign(row[4]))])));
  }
  byId("legend")?.replaceChildren(...legend);
  byId("charts").replaceChildren(...charts.map((parts) => make("section", {}, parts)));
}

function choose(id) {
  const bus = data.buses.find((bus) => bus[0] === id);
  if (!bus) return;
  circles.forEach((circle, other) => circle.classList.toggle("chosen", other === id));
  const parts = [make("h2", {}, `Bus ${id} ${bus[2]} (${bus[1]} kV)`)];
  const own = (table) => table.rows.filter((row) => row[place(table, "bus")] === id);
  for (const table of ["charges", "tariffs", "comparison", "sites", "shares", "buses"].map((name) => tables.get(name))) {
    if (table && own(table).length) parts.push(grid(table, own(table), ["bus"]));
  }
  for (const kind of ["demand", "generation"]) {
    const terms = data.terms.absent ? [] : own(data.terms).filter((row) => row[1] === kind).map((row) => row.with(2, row[2] ?? "others"));
    const idle = ["bus", "kind", "charge_1_local", "charge_1_remote", kind === "demand" ? "charge_2" : ""];
    if (terms.length) parts.push(make("h2", {}, `What makes up its ${kind} charge`), grid(data.terms, terms.map((row) => (row[2] === "others" ? row.with(place(data.terms, "state"), null) : row)), idle));
    const sweep = tables.get("sweep");
    const rows = sweep ? own(sweep).filter((row) => row[1] === kind && row[3] !== null) : [];
    if (!rows.length) continue;
    const at = kind === "generation" && place(sweep, "charge_2") >= 0 ? place(sweep, "charge_2") : 3;
    const points = rows.map((row) => [row[2], row[at], row.at(-1) ? "#c81e1e" : "#1c2f4a"]);
    parts.push(...chart(`Its ${kind} ${sweep.columns[at].name} against ${sweep.columns[2].name} (red where it falls as growth rises)`, points, rows.map((row) => row[2])));
  }
  if (data.terms.absent) parts.push(make("p", { class: "quiet" }, `No breakdown by branch: ${data.terms.absent}.`));
  byId("bus").replaceChildren(...parts);
}

function drawTables() {
  const first = ["site_tariffs", "tariffs", "reconciliation", "charges", "shares", "sweep", "sites", "comparison", "input_groups", "inputs"].reverse();
  const listed = data.tables.filter((table) => !["notices", "assumptions"].includes(table.name)).sort((a, b) => first.indexOf(b.name) - first.indexOf(a.name));
  let current = listed[0];
  const show = (table) => {
    current = table;
    const wanted = byId("filter").value.toLowerCase();
    byId("tabs").replaceChildren(...listed.map((other) => make("button", { class: other === table ? "chosen" : "", onclick: () => show(other) }, other.name)));
    byId("table").replaceChildren(grid(table, table.rows.filter((row) => !wanted || row.some((cell) => typeof cell === "string" && cell.toLowerCase().includes(wanted)))));
  };
  byId("filter").oninput = () => show(current);
  if (current) show(current);
}

const settings = new Map(tables.get("assumptions").rows);
const year = settings.has("charging_year") ? `, published for ${settings.get("charging_year")}` : "";
const subjects = [
  tables.has("site_tariffs") && `site tariffs from ${settings.get("question.gb_tariffs.tables").split("/")[3]}`,
  settings.has("network") && `${settings.get("method")} on ${settings.get("network").split("/")[3]}`,
];
document.title = byId("title").textContent = `Run ${data.run.split("/").pop()}: ${subjects.filter(Boolean).join(", by ")}${year}`;
const warnings = tables.get("notices").rows.filter(([level]) => level === "warning").length;
const size = data.buses.length ? `${data.buses.length} buses, ${data.branches.length} branches. ` : "";
byId("subtitle").textContent = `${size}Headroom ${settings.get("engine_version")}. Warnings, listed below: ${warnings}.`;
byId("advisories").append(...data.advisories.map((message) => make("div", {}, `Warning: ${message}`)));
byId("advisories").hidden = data.advisories.length === 0;
byId("notices").append(...tables.get("notices").rows.map(([level, message]) => make("li", { class: level }, `${level}: ${message}`)));
settings.forEach((value, name) => byId("assumptions").append(make("dt", {}, name), make("dd", {}, value ?? "")));
byId("colour").append(...choices.map((measure) => make("option", {}, measure.name)));
byId("colour").onchange = (event) => colour(choices[event.target.selectedIndex]);
byId("find").oninput = (event) => choose(event.target.value.trim());
if (data.buses.length) drawMap();
else document.querySelector(".split").remove();
colour(choices[0]);
drawTables();
choose([...(choices[0]?.values ?? [])].sort((a, b) => b[1] - a[1])[0]?.[0] ?? data.buses[0]?.[0]);
