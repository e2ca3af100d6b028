// A selection of nodes as CSV. The service exports only whole networks.

/** As in the service's files, an apostrophe keeps a spreadsheet from running an id as a formula. */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = value.replace(/^'*[=+\-@]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function csvOf(nodes, leftOut, more) {
  const lines = [];
  for await (const each of nodes) {
    const node = { ...each, ...more };
    for (const key of ["network", ...leftOut]) delete node[key];
    if (!lines.length) lines.push(`${Object.keys(node)}\n`);
    lines.push(`${Object.values(node).map(cell)}\n`);
  }
  return new Blob(lines, { type: "text/csv" });
}
