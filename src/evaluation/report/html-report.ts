import type { Summary, WrongCase } from '../summarise.js';
import { Html, html } from './html.js';
import { METRIC_HEADINGS, metricRows } from './metric-rows.js';
import { calibrationPlot, precisionRecallPlot } from './plots.js';

const STYLE = new Html(`
  :root { color-scheme: light dark; --accent: light-dark(#0f766e, #5eead4); --rule: light-dark(#e2e8f0, #334155) }
  body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
  h2 { margin-top: 3rem; overflow-wrap: anywhere }
  table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
  th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid var(--rule) }
  td { overflow-wrap: break-word; max-width: 36rem }
  .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); gap: 1rem; margin: 2rem 0 }
  figure { margin: 0 } figcaption { font-size: 13px; font-weight: 600; text-align: center }
  text { font-size: 9px; fill: currentColor; text-anchor: middle } circle { fill: var(--accent) }
  .grid { stroke: var(--rule) } .ideal { stroke: gray; stroke-dasharray: 4 }
  .line { fill: none; stroke: var(--accent); stroke-width: 1.5 }
  summary { cursor: pointer; font-weight: 600; margin: .5rem 0 }`);

export interface EvaluationReport {
  policy_version: string;
  model_version: string;
  sets: Record<string, Summary>;
}

function table(headings: string[], rows: string[][]): Html {
  const body = rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`);
  return html`<table><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr>${body}</table>`;
}

/** Folded away, since the rows may be offensive. */
function errors(title: string, cases: WrongCase[]): Html {
  const rows = cases.map(({ id = '', text, action, category = '', score }) => [
    id,
    text,
    action,
    category,
    score.toFixed(3),
  ]);
  const listing = table(['row', 'text', 'action', 'top category', 'score'], rows);
  return html`<details><summary>${title} (${cases.length})</summary>${listing}</details>`;
}

function section(name: string, summary: Summary): Html {
  const plots = Object.entries({ overall: summary.overall, ...summary.categories })
    .filter(([, metrics]) => metrics.auprc)
    .flatMap(([title, metrics]) => [precisionRecallPlot(title, metrics), calibrationPlot(title, metrics)]);
  return html`<h2>${name}</h2>
    <p>${summary.rows} rows, ${summary.unscreened} of them not fully screened. Brackets hold 95% intervals.</p>
    ${table(METRIC_HEADINGS, metricRows(summary))}
    <div class="plots">${plots}</div>
    ${errors('Worst misses', summary.worst_misses)}${errors('Worst false alarms', summary.worst_false_alarms)}`;
}

/** One file, with no script and nothing to fetch. */
export function htmlReport({ policy_version: policy, model_version: model, sets }: EvaluationReport): string {
  return html`<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <title>Sluice evaluation</title><style>${STYLE}</style>
    <h1>Sluice evaluation</h1><p>Policy <code>${policy}</code>, models <code>${model}</code>.</p>
    ${Object.entries(sets).map(([name, summary]) => section(name, summary))}</html>`.markup;
}
