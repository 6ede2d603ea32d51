"use strict";
// Sorting and filtering. Without scripts the page is whole, and only these controls are missing.
const table = document.querySelector("#municipalities table");
// The rows as last sorted. A table that shows only its first few moves only those in the page.
let order = table ? [...table.tBodies[0].rows] : [];
const most = Number(table?.dataset.most ?? Infinity);

// A long table is lighter without the full value of each cell, and sorts on what it shows.
function shownValue(cell) {
  const value = parseFloat(cell.textContent.replaceAll(",", ""));
  return Number.isNaN(value) ? "" : String(value);
}

function makeSortable(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headers = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });

  function sortBy(header, column) {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const isText = header.classList.contains("words");
    const keyed = rows.map((row) => {
      const cell = row.cells[column];
      return { row, key: isText ? cell.textContent : (cell.dataset.value ?? shownValue(cell)) };
    });
    // Cells with no value stay last in both directions.
    const compare = (a, b) => (isText ? collator.compare(a, b) : a - b);
    keyed.sort((a, b) => !a.key - !b.key || (a.key ? sign * compare(a.key, b.key) : 0));
    for (const other of headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    order = keyed.map(({ row }) => row);
    if (order.length <= most) {
      body.replaceChildren();
      for (const row of order) body.append(row);
    }
    table.dispatchEvent(new Event("sorted"));
  }

  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", () => sortBy(header, column));
  });
}

function makeFilterable(table) {
  const [search, kind, count] = ["search", "kind", "count"].map((id) => document.getElementById(id));
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const codes = new Map([...table.tBodies[0].rows].map((row) => [row, fold(row.cells[0].textContent)]));

  function filter() {
    const wanted = fold(search.value.trim());
    const shown = [];
    for (const row of order) {
      const kinds = row.dataset.kinds ? ["", "any", ...row.dataset.kinds.split(" ")] : [""];
      const isShown = shown.length < most && codes.get(row).includes(wanted) && kinds.includes(kind.value);
      if (row.hidden === isShown) row.hidden = !isShown;
      if (isShown) shown.push(row);
    }
    if (order.length > most) table.tBodies[0].prepend(...shown);
    count.textContent = `${shown.length.toLocaleString("en")} of ${codes.size.toLocaleString("en")} shown`;
  }

  table.addEventListener("sorted", filter);
  search.addEventListener("input", filter);
  kind.addEventListener("change", filter);
  for (const button of document.querySelectorAll("button[data-kind]")) {
    button.addEventListener("click", () => {
      search.value = "";
      kind.value = button.dataset.kind;
      filter();
      document.getElementById("municipalities").scrollIntoView();
    });
  }
  for (const control of document.querySelectorAll(".controls, button[data-kind]")) {
    control.hidden = false;
  }
  filter();
}

if (table) {
  makeSortable(table);
  makeFilterable(table);
}

addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
