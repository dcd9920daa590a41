const PAGE_ROWS = 15;

const contentOf = (holder) => JSON.parse(holder.nextElementSibling.textContent);

function element(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

async function drawChart(holder) {
  const width = holder.clientWidth;
  if (Number(holder.dataset.width) === width) return;
  holder.dataset.width = width;
  const spec = contentOf(holder);
  if (spec.vconcat) spec.vconcat.forEach((panel) => (panel.width = width - (spec.usermeta?.margin ?? 80)));
  else spec.width = width;
  await window.vegaEmbed(holder, spec, { actions: false, mode: "vega-lite" });
}

function formatted(value) {
  if (typeof value !== "number") return value ?? "";
  if (Number.isInteger(value)) return String(value);
  const size = Math.abs(value);
  return size < 1e-3 ? value.toExponential(1) : size < 100 ? value.toPrecision(3) : value.toFixed(1);
}

function compare(one, other) {
  return typeof one === "number" ? one - other : String(one).localeCompare(other, "en", { numeric: true });
}

function drawTable(holder) {
  if (holder.firstChild) return;
  const { columns, rows } = contentOf(holder);
  const kinds = columns.map((_, i) => {
    if (rows.some((row) => typeof row[i] === "number")) return "number";
    return rows.some((row) => row[i]?.length > 24) ? "long" : "";
  });
  const controls = element("div", holder, { className: "controls" });
  if (rows.length <= PAGE_ROWS) controls.style.display = "none";
  const search = element("input", controls, { type: "search", placeholder: "Search", ariaLabel: "Search" });
  const back = element("button", controls, { textContent: "Previous" });
  const forward = element("button", controls, { textContent: "Next" });
  const position = element("span", controls);
  const table = element("table", element("div", holder, { className: "scroll" }));
  const head = element("tr", element("thead", table));
  const body = element("tbody", table);

  function show(first) {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const texts = (row) => row.filter((cell) => typeof cell === "string").join(" ").toLowerCase();
    const found = words.length ? rows.filter((row) => words.every((w) => texts(row).includes(w))) : rows;
    const last = Math.min(first + PAGE_ROWS, found.length);
    body.replaceChildren();
    for (const row of found.slice(first, last)) {
      const line = element("tr", body);
      row.forEach((cell, i) => element("td", line, { textContent: formatted(cell), className: kinds[i] }));
    }
    position.textContent = found.length ? `${first + 1} to ${last} of ${found.length}` : "No match";
    Object.assign(back, { disabled: first === 0, onclick: () => show(first - PAGE_ROWS) });
    Object.assign(forward, { disabled: last === found.length, onclick: () => show(last) });
  }

  columns.forEach((name, i) => {
    const heading = element("th", head, { textContent: name, className: kinds[i] });
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of head.children) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      // Empty cells go last in either direction.
      rows.sort((a, b) => (a[i] === null) - (b[i] === null) || (a[i] === null ? 0 : sign * compare(a[i], b[i])));
      show(0);
    };
  });
  search.oninput = () => show(0);
  show(0);
}

async function drawPage() {
  const chosen = document.getElementById("scenario")?.selectedIndex ?? 0;
  const pages = document.querySelectorAll("main");
  pages.forEach((page, index) => (page.hidden = index !== chosen));
  pages[chosen].querySelectorAll(".table").forEach(drawTable);
  for (const holder of pages[chosen].querySelectorAll(".chart")) await drawChart(holder);
  document.body.dataset.drawn = "yes";
}

let waiting;
window.addEventListener("resize", () => {
  clearTimeout(waiting);
  waiting = setTimeout(drawPage, 200);
});
document.getElementById("scenario")?.addEventListener("change", drawPage);
drawPage();
