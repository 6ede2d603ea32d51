"use strict";
// Sorting and filtering. Without scripts the page is whole, and only these controls are missing.
const table = document.querySelector("#municipalities table");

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
      return { row, key: isText ? cell.textContent : cell.dataset.value };
    });
    // Cells with no value stay last in both directions.
    const compare = (a, b) => (isText ? collator.compare(a, b) : a - b);
    keyed.sort((a, b) => !a.key - !b.key || (a.key ? sign * compare(a.key, b.key) : 0));
    for (const other of headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.replaceChildren();
    for (const { row } of keyed) body.append(row);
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
  const rows = [...table.tBodies[0].rows].map((row) => ({
    row,
    code: fold(row.cells[0].textContent),
    kinds: row.dataset.kinds ? ["any", ...row.dataset.kinds.split(" ")] : [],
  }));

  function filter() {
    const wanted = fold(search.value.trim());
    for (const { row, code, kinds } of rows) {
      row.hidden = !code.includes(wanted) || (kind.value !== "" && !kinds.includes(kind.value));
    }
    const shown = rows.filter(({ row }) => !row.hidden).length;
    count.textContent = `${shown.toLocaleString("en")} of ${rows.length.toLocaleString("en")} shown`;
  }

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
