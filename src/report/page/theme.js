// Colours, type and the grid of panels that all plots share.
/* exported colours, plotTheme, chanceSeries, methodLooks, seriesScales, seriesLegend, inFocus, panelGrid */

const colours = {
  // For colour-blind readers: Okabe and Ito's palette without its faint yellow, then four of Paul Tol's.
  series: [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222",
    "#882255", "#999933", "#332288", "#aa4499",
  ],
  ink: "#1c2430",
  faint: "#5b6675",
  grey: "#8d96a3",
  line: "#e6e9ee",
};

const plotFont = "Helvetica, Arial, sans-serif";

const plotTheme = {
  background: "white",
  padding: 4,
  text: { font: plotFont, fontSize: 10 },
  axis: {
    domainColor: colours.grey,
    tickColor: colours.grey,
    gridColor: colours.line,
    labelColor: colours.faint,
    labelFont: plotFont,
    labelFontSize: 11,
    labelPadding: 4,
    labelSeparation: 6,
    titleColor: colours.ink,
    titleFont: plotFont,
    titleFontSize: 12,
    titleFontWeight: "normal",
    titlePadding: 8,
  },
  legend: {
    orient: "bottom",
    direction: "horizontal",
    labelColor: colours.ink,
    labelFont: plotFont,
    labelFontSize: 12,
    titleColor: colours.ink,
    titleFont: plotFont,
    titleFontSize: 12,
    titleFontWeight: "normal",
    columnPadding: 18,
    rowPadding: 4,
    symbolStrokeWidth: 0,
    gradientThickness: 10,
  },
};

const chanceSeries = -1;

/**
 * The place of each method's colour and shape, which it keeps in every plot of the page.
 * @type {Map<string, number>}
 */
const methodLooks = new Map();

/**
 * Shapes tell series apart without colour, and keep them distinct once the colours repeat.
 * @param {string[]} names
 * @returns {Spec[]}
 */
function seriesScales(names) {
  const shapes = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];
  const twoDashes = "M-1.6,-.12h1.2v.24h-1.2zM.4,-.12h1.2v.24h-1.2z";
  const series = [...names.keys()];
  /**
   * @param {string} name
   * @param {string} forChance
   * @param {string[]} cycle
   */
  const scale = (name, forChance, cycle) => ({
    name,
    type: "ordinal",
    domain: [chanceSeries, ...series],
    range: [forChance, ...series.map((k) => cycle[(methodLooks.get(names[k]) ?? k) % cycle.length])],
  });
  return [scale("colour", colours.grey, colours.series), scale("shape", twoDashes, shapes)];
}

/**
 * The parts of a specification that name the series. Names travel as values, never inside an expression.
 * @param {string[]} names
 * @param {{series: number}[]} shown
 * @param {number} width
 * @returns {Spec}
 */
function seriesLegend(names, shown, width) {
  const present = new Set(shown.map((point) => point.series));
  const values = [...names.keys(), chanceSeries].filter((series) => present.has(series));
  const entryWidth = 45 + 6.5 * Math.max(6, ...names.map((name) => name.length));
  const text = { signal: "datum.value < 0 ? 'chance' : names[datum.value]" };
  const legend = {
    fill: "colour",
    shape: "shape",
    values,
    columns: Math.max(1, Math.floor((width - 50) / entryWidth)),
    labelLimit: width - 80,
    symbolSize: 70,
    encode: { labels: { name: "entry", interactive: true, update: { text } } },
  };
  const pointing = [
    { events: "@entry:mouseover", update: "datum.value" },
    { events: "@entry:mouseout", update: "null" },
  ];
  const signals = [
    { name: "names", value: names },
    { name: "focus", value: null, on: pointing },
  ];
  return { signals, scales: seriesScales(names), legends: [legend] };
}

/**
 * An opacity that fades while the reader points at another series in the legend.
 * @param {number} opacity
 */
function inFocus(opacity) {
  return { signal: `focus === null || focus === datum.series ? ${opacity} : ${opacity / 8}` };
}

/**
 * Lays panels out in even rows, as many to a row as fit.
 * @param {string[]} titles
 * @param {{width: number, least: number, most?: number, left?: number, gap?: number}} room
 *     The room in all, a panel's least and greatest width, and what the labels of a row and of a panel take.
 * @param {(index: number, width: number, startsRow: boolean) => Spec} makePanel
 *     Gives the panel's `height`, data, scales, axes and marks.
 * @returns {Spec}
 */
function panelGrid(titles, { width, least, most = 640, left = 0, gap = 32 }, makePanel) {
  const free = width - left - 16 + gap;
  const rows = Math.ceil(titles.length / Math.max(1, Math.floor(free / (least + gap))));
  const columns = Math.ceil(titles.length / rows);
  const panelWidth = Math.floor(Math.max(80, Math.min(most, free / columns - gap)));
  const marks = titles.map((title, index) => {
    const { height, marks: content, ...panel } = makePanel(index, panelWidth, index % columns === 0);
    // Vega's own titles move up to clear an axis's labels, so those of one row would not line up.
    const heading = { text: title, y: -15, limit: panelWidth, fontSize: 13, fontWeight: "bold", fill: colours.ink };
    return {
      type: "group",
      signals: [
        { name: "width", value: panelWidth },
        { name: "height", value: height },
      ],
      encode: { enter: { width: { value: panelWidth }, height: { value: height } } },
      marks: title ? [...content, { ...mark("text", undefined, heading), role: "panel-title" }] : content,
      ...panel,
    };
  });
  return { layout: { columns, padding: { row: 22, column: gap - 8 }, align: "each" }, marks };
}
