import type { Metrics } from '../summarise.js';
import { type Html, html } from './html.js';

const SIDE = 200;
const MARGIN = 38;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

const toX = (value: number): string => (MARGIN + value * SIDE).toFixed(1);
const toY = (value: number): string => (10 + (1 - value) * SIDE).toFixed(1);

function unitPlot(title: string, across: string, up: string, marks: Html): Html {
  const grid = TICKS.map(
    (tick) => html`<path class="grid" d="M${toX(tick)} ${toY(0)}V${toY(1)}M${toX(0)} ${toY(tick)}H${toX(1)}"/>
      <text x="${toX(tick)}" y="${toY(-0.07)}">${tick}</text><text x="${toX(-0.07)}" y="${toY(tick - 0.015)}">${tick}</text>`,
  );
  return html`<figure><figcaption>${title}</figcaption>
    <svg viewBox="0 0 250 246" role="img" aria-label="${title}">${grid}${marks}
      <text x="${toX(0.5)}" y="${toY(-0.15)}">${across}</text>
      <text transform="translate(8 ${toY(0.5)}) rotate(-90)">${up}</text>
    </svg></figure>`;
}

/** The dot is where the policy's thresholds operate. */
export function precisionRecallPlot(name: string, { curve, precision, recall }: Metrics): Html {
  const steps = curve.map((point) => `V${toY(point.precision)}H${toX(point.recall)}`).join('');
  const line = html`<path class="line" d="M${toX(0)} ${toY(curve[0]?.precision ?? 1)}${steps}"/>`;
  const dot =
    precision.rate === null
      ? []
      : [html`<circle r="4" cx="${toX(recall.rate ?? 0)}" cy="${toY(precision.rate)}"/>`];
  return unitPlot(`${name}: precision and recall`, 'recall', 'precision', html`${line}${dot}`);
}

export function calibrationPlot(name: string, { calibration }: Metrics): Html {
  const largest = Math.max(...calibration.map(({ count }) => count));
  const dots = calibration.map(
    ({ score, observed, count }) =>
      html`<circle r="${2.5 + 5 * Math.sqrt(count / largest)}" cx="${toX(score)}" cy="${toY(observed)}"><title>${count} rows</title></circle>`,
  );
  const ideal = html`<path class="ideal" d="M${toX(0)} ${toY(0)}L${toX(1)} ${toY(1)}"/>`;
  return unitPlot(`${name}: calibration`, 'score', 'share harmful', html`${ideal}${dots}`);
}
