// report.html: one file, with no script and nothing to fetch.

import { escaped } from "./markup.js";
import { type AnyResult, describeRun, shownRows } from "./summary.js";

export interface Page {
  readonly title: string;
  readonly heading: string;
  readonly result: AnyResult;
  /** More lines for a person, in aligned columns. */
  readonly details: readonly string[];
  readonly figures: readonly { readonly title: string; readonly file: string; readonly svg: string }[];
  /** The other files that were written. */
  readonly files: readonly string[];
  readonly caseText: string;
  readonly version: string;
}

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; line-height: 1.25; margin-bottom: 0.25rem; overflow-wrap: anywhere }
h2 { font-size: 1.1rem; margin-top: 2rem; border-bottom: 1px solid #ddd }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 0.15rem 1.5rem 0.15rem 0 }
pre { overflow: auto; max-height: 32rem; font-size: 0.85rem }
.good, .bad, .warning { padding: 0.4rem 0.8rem; border-left: 4px solid }
.good { border-color: #1a7f37; background: #eefaf0 }
.bad { border-color: #c62828; background: #fdeeee }
.warning { border-color: #b26a00; background: #fff7e6 }
.quiet, footer { color: #555 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 30rem), 1fr)); gap: 1.5rem }
figure { margin: 0; break-inside: avoid }
figure svg { max-width: 100%; height: auto }
figcaption { font-weight: 600 }
footer { margin: 2rem 0; font-size: 0.85rem }`;

const link = (file: string, text: string = file): string =>
  `<a href="${escaped(encodeURI(file))}">${escaped(text)}</a>`;

export function pageText({ title, heading, result, details, figures, files, caseText, version }: Page): string {
  const { status, message = "The results meet the tolerance.", warnings } = result;
  const shown = shownRows(result);
  const rows = shown.rows.map(
    ([name, ...cells]) =>
      `<tr><th scope="row">${escaped(name)}</th>${cells.map((cell) => `<td>${escaped(cell)}</td>`).join("")}</tr>`,
  );
  const drawn = figures.map(
    (figure) =>
      `<figure><figcaption>${escaped(figure.title)} ${link(figure.file, "SVG")}</figcaption>${figure.svg}</figure>`,
  );
  const verdict =
    status === "converged" && warnings.length > 0 && !result.message ? "See the warnings below." : message;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>${escaped(title)}</title><style>${STYLE}</style></head><body>
<h1>${escaped(title)}</h1>
${title === heading ? "" : `<p class="quiet">${escaped(heading)}</p>`}
<p class="${status === "converged" ? "good" : "bad"}" id="status"><strong>${escaped(status[0].toUpperCase() + status.slice(1))}.</strong> ${escaped(verdict)}</p>
${rows.length > 0 ? `<table id="results"><tr><th>Result</th><th>Value</th><th>Estimated error</th></tr>\n${rows.join("\n")}</table>` : ""}${shown.note ? `<p class="quiet">${escaped(shown.note)}</p>` : ""}
${warnings.map((warning) => `<p class="warning">${escaped(warning)}</p>`).join("\n")}
${details.length > 0 ? `<pre>${escaped(details.join("\n"))}</pre>` : ""}
<p class="quiet">${(rows.length > 0 ? describeRun(result) : []).map(escaped).join("<br>")}</p>
${drawn.length > 0 ? `<h2>Figures</h2><div class="figures">\n${drawn.join("\n")}\n</div>` : ""}
<h2>Case</h2><pre>${escaped(caseText)}</pre>
<footer>shockfit ${escaped(version)}. Beside this page: ${files.map((file) => link(file)).join(", ")}.</footer>
</body></html>
`;
}
