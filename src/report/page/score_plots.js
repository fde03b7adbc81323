// Plots of a sweep's scores: one panel a filter, one series a method.
/* exported spreadPlot, trendPlot, timePlot, expectationPlot, precisionRecallPlot */

/** @typedef {{index: number, title: string, is_bounded: boolean}} Score */

/**
 * @param {string} name
 * @param {Score} score
 * @param {Maybe[]} values
 * @param {Maybe[]} means Unless one of these is negative, the ends of intervals are cut off at 0.
 * @returns {Spec}
 */
function scoreScale(name, score, values, means = values) {
  const [low, high] = extent(values);
  const domain = [means.some((mean) => mean !== null && mean < 0) ? low : Math.max(0, low), high];
  if (score.is_bounded) domain[1] = Math.min(1, high);
  const range = name === "x" ? "width" : "height";
  return { name, domain, range, nice: 5, zero: false, clamp: true };
}

/**
 * @param {Facets} facets
 * @param {Placed} point
 */
function seriesName(facets, point) {
  return point.series === chanceSeries ? "chance" : facets.series[point.series];
}

/**
 * Box plots over a sample of the trials.
 * @param {SpreadData} spread
 * @param {Score} score
 * @param {number} width
 * @returns {Spec}
 */
function spreadPlot(spread, score, width) {
  const groups = spread.groups
    .filter((group) => group.means[score.index] !== null)
    .map((group) => {
      const [p5, p25, median, p75, p95] = group.percentiles[score.index] || [];
      const mean = group.means[score.index];
      const tooltip =
        `${seriesName(spread, group)}\nmean ${formatNumber(mean)}, median ${formatNumber(median || 0)}\n` +
        `${formatCount(group.trials)} trials`;
      return { panel: group.panel, series: group.series, mean, p5, p25, median, p75, p95, tooltip };
    });
  // Multiples of the golden ratio scatter the dots evenly, and the same way each time.
  const dots = spread.sample.map(({ panel, series, scores }, k) => ({
    panel,
    series,
    value: scores[score.index],
    shift: 0.15 + 0.7 * ((k * 0.618034) % 1),
  }));
  const values = [...dots.map((dot) => dot.value), ...groups.flatMap((box) => [box.mean, box.p5, box.p95])];
  const x = scoreScale("x", score, values.filter((value) => value !== undefined));
  const labelWidth = Math.min(0.38 * width, 10 + 6.5 * Math.max(...spread.series.map((name) => name.length)));
  const rowHeight = Math.max(30, Math.min(56, 170 / spread.series.length));
  const colour = scaled("colour", "series");
  const middle = { ...scaled("y", "series"), band: 0.5 };
  const [top, bottom] = [0.2, 0.8].map((band) => ({ ...middle, band }));
  const box = { x: scaled("x", "p25"), x2: scaled("x", "p75"), y: top, y2: bottom };
  // What tells long names apart is at their end, so they take two lines and are not cut short.
  const names = spread.series.map((name) => (6.5 * name.length > labelWidth ? name.split(/ (.+)/, 2) : [name]));
  const label = { text: { signal: "names[datum.value]" }, dy: { signal: "7 - 7 * length(names[datum.value])" } };

  const grid = panelGrid(spread.panels, { width, least: 200, left: labelWidth }, (panel, _, startsRow) => ({
    height: rowHeight * spread.series.length,
    data: [
      { name: "boxes", values: groups.filter((g) => g.panel === panel && g.series !== chanceSeries) },
      { name: "chance", values: groups.filter((g) => g.panel === panel && g.series === chanceSeries) },
      { name: "dots", values: dots.filter((dot) => dot.panel === panel && dot.value !== null) },
    ],
    scales: [x, { name: "y", type: "band", domain: [...spread.series.keys()], range: "height" }],
    axes: [
      axis("x", score.title, { grid: true, labelFlush: false }),
      axis("y", undefined, {
        grid: false,
        labels: startsRow,
        labelLimit: labelWidth,
        labelFontSize: 12,
        labelColor: colours.ink,
        labelPadding: 10,
        labelOverlap: false,
        encode: { labels: { update: label } },
      }),
    ],
    marks: [
      mark("rule", "chance", {
        x: scaled("x", "mean"),
        y: 0,
        y2: { signal: "height" },
        stroke: colours.grey,
        strokeWidth: 1.5,
        strokeDash: [5, 4],
      }),
      mark("text", "chance", { x: scaled("x", "mean"), y: -2, text: "chance", align: "center", fill: colours.faint }),
      mark("symbol", "dots", {
        x: scaled("x", "value"),
        y: { ...middle, band: { field: "shift" } },
        size: 14,
        fill: colour,
        opacity: 0.35,
      }),
      mark("rule", "boxes", { x: scaled("x", "p5"), x2: scaled("x", "p95"), y: middle, stroke: colour }),
      mark("rect", "boxes", { ...box, fill: colour, fillOpacity: 0.15, stroke: colour, tooltip: { field: "tooltip" } }),
      mark("rule", "boxes", { x: scaled("x", "median"), y: top, y2: bottom, stroke: colour, strokeWidth: 2.5 }),
      mark("symbol", "boxes", {
        x: scaled("x", "mean"),
        y: middle,
        shape: "diamond",
        size: 70,
        fill: "white",
        stroke: colours.ink,
        strokeWidth: 1.2,
        tooltip: { field: "tooltip" },
      }),
    ],
  }));
  return { ...grid, signals: [{ name: "names", value: names }], scales: seriesScales(spread.series) };
}

/**
 * The scale and the axis of a trend's parameter.
 * @param {TrendData} trend
 */
function parameterAxis(trend) {
  if (typeof trend.levels[0] === "string") {
    const scale = { name: "x", type: "point", domain: trend.levels, range: "width", padding: 0.5 };
    const slanted = { labelAngle: -35, labelAlign: "right", labelLimit: 140, labelOverlap: false, labelFlush: false };
    return { scale, axis: axis("x", undefined, slanted) };
  }
  const levels = /** @type {number[]} */ (trend.levels);
  const scale = fittingScale("x", levels);
  const plain = { labels: { update: { text: { signal: "format(datum.value, '~g')" } } } };
  const ticks = levels.length <= 8 ? { values: levels, tickCount: levels.length, encode: plain } : ticksFor(scale);
  return { scale, axis: axis("x", trend.parameter, { ...ticks, labelFlush: false, labelOverlap: "greedy" }) };
}

/**
 * A score's mean and interval against one parameter.
 * @param {TrendData} trend
 * @param {Score} score
 * @param {number} width
 * @returns {Spec}
 */
function trendPlot(trend, score, width) {
  const x = parameterAxis(trend);
  const isNumeric = x.scale.type !== "point";
  const least = isNumeric ? 230 : Math.max(230, trend.levels.length * (14 + 6 * trend.series.length));
  const points = trend.points.flatMap((point) => {
    const [mean, margin] = [point.means[score.index], point.margins[score.index]];
    if (mean === null) return [];
    const at = trend.levels[point.level];
    const interval = margin === null ? "" : ` ± ${formatNumber(margin)}`;
    const tooltip =
      `${seriesName(trend, point)}, ${trend.parameter} ${at}\n` +
      `${formatNumber(mean)}${interval}, ${formatCount(point.trials)} trials`;
    const shift = point.series === chanceSeries ? 0 : (point.series + 0.5) / trend.series.length - 0.5;
    return [{ ...point, at, mean, low: mean - (margin || 0), high: mean + (margin || 0), shift, tooltip }];
  });
  points.sort((a, b) => a.level - b.level);
  const ends = points.flatMap((point) => [point.low, point.high]);
  const y = scoreScale("y", score, ends, points.map((point) => point.mean));
  // Series step aside within this room, so that their intervals do not hide each other.
  const room = isNumeric ? Math.min(12, 3 * trend.series.length) : `min(0.75 * width / ${trend.levels.length}, 90)`;
  const place = {
    x: { ...scaled("x", "at"), offset: { signal: `datum.shift * ${room}` } },
    y: scaled("y", "mean"),
    opacity: inFocus(1),
  };
  const colour = scaled("colour", "series");
  const lines = {
    type: "group",
    from: { facet: { name: "line", data: "points", groupby: "series" } },
    marks: [mark("line", "line", { ...place, stroke: colour, strokeWidth: 1.8 })],
  };
  const chance = isNumeric
    ? mark("line", "chance", { ...place, stroke: colours.grey, strokeWidth: 1.5, strokeDash: [5, 4] })
    : mark("symbol", "chance", { ...place, fill: colours.grey, shape: scaled("shape", "series"), size: 400 });

  const most = Math.max(640, least);
  const grid = panelGrid(trend.panels, { width, least, most, left: 50 }, (panel, _, startsRow) => ({
    height: 210,
    data: [
      { name: "points", values: points.filter((p) => p.panel === panel && p.series !== chanceSeries) },
      { name: "chance", values: points.filter((p) => p.panel === panel && p.series === chanceSeries) },
    ],
    scales: [x.scale, y],
    axes: [x.axis, axis("y", startsRow ? score.title : undefined, { labels: startsRow })],
    marks: [
      chance,
      ...(isNumeric ? [lines] : []),
      mark("rule", "points", { ...place, y: scaled("y", "low"), y2: scaled("y", "high"), stroke: colour }),
      mark("symbol", "points", {
        ...place,
        fill: colour,
        shape: scaled("shape", "series"),
        size: trend.levels.length > 12 ? 24 : 56,
        tooltip: { field: "tooltip" },
      }),
    ],
  }));
  return { ...grid, ...seriesLegend(trend.series, points, width) };
}

/** @typedef {{x: number, y: number}} Point */

/**
 * Sampled trials, and each method's mean.
 * @param {SpreadData} spread
 * @param {number} width
 * @param {{xTitle: string, yTitle: string, most?: number, height: number, backdrop: Spec[]}} look
 * @param {(scores: Maybe[]) => (Point & {text: string})[]} locate Gives one point, or none.
 * @param {(points: Point[]) => Spec[]} makeScales
 * @returns {Spec}
 */
function trialScatter(spread, width, { xTitle, yTitle, most, height, backdrop }, locate, makeScales) {
  /** @type {(point: Placed, scores: Maybe[]) => (Placed & Point)[]} */
  const place = (point, scores) =>
    locate(scores).map(({ x, y, text }) => {
      return { panel: point.panel, series: point.series, x, y, tooltip: `${seriesName(spread, point)}\n${text}` };
    });
  const dots = spread.sample.flatMap((trial) => place(trial, trial.scores));
  const means = spread.groups.flatMap((group) => place(group, group.means));
  const scales = makeScales([...dots, ...means]);
  const symbol = {
    x: scaled("x", "x"),
    y: scaled("y", "y"),
    fill: scaled("colour", "series"),
    shape: scaled("shape", "series"),
    opacity: inFocus(1),
  };
  const grid = panelGrid(spread.panels, { width, least: 230, most, left: 50 }, (panel, _, startsRow) => ({
    height,
    data: [
      { name: "dots", values: dots.filter((dot) => dot.panel === panel) },
      { name: "means", values: means.filter((mean) => mean.panel === panel) },
    ],
    scales,
    axes: [axis("x", xTitle, ticksFor(scales[0])), axis("y", startsRow ? yTitle : undefined, { labels: startsRow })],
    marks: [
      ...backdrop,
      mark("symbol", "dots", { ...symbol, size: 18, opacity: inFocus(0.35) }),
      mark("symbol", "means", { ...symbol, size: 150, stroke: "white", tooltip: { field: "tooltip" } }),
    ],
  }));
  return { ...grid, ...seriesLegend(spread.series, means, width) };
}

/**
 * A score against the time that the method took.
 * @param {SpreadData} spread
 * @param {Score} score
 * @param {number} width
 */
function timePlot(spread, score, width) {
  /** @param {Maybe[]} scores */
  const locate = (scores) => {
    const [x, y] = [scores[scores.length - 1], scores[score.index]];
    return y === null || !x ? [] : [{ x, y, text: `${formatNumber(y)} in ${formatNumber(x)} s` }];
  };
  const look = { xTitle: "seconds a trial", yTitle: score.title, height: 210, backdrop: [] };
  return trialScatter(spread, width, look, locate, (points) => [
    fittingScale("x", points.map((point) => point.x)),
    scoreScale("y", score, points.map((point) => point.y)),
  ]);
}

const unitScales = [
  { name: "x", domain: [0, 1], range: "width" },
  { name: "y", domain: [0, 1], range: "height" },
];

/**
 * A dashed line across the unit square.
 * @param {number} left Its height at the left.
 * @param {number} right
 */
function guideLine(left, right) {
  const ends = { x: 0, x2: { signal: "width" }, y: { scale: "y", value: left }, y2: { scale: "y", value: right } };
  return mark("rule", undefined, { ...ends, stroke: colours.grey, strokeWidth: 1.5, strokeDash: [5, 4] });
}

/**
 * @param {SpreadData} expectation
 * @param {number} width
 */
function expectationPlot(expectation, width) {
  /** @param {Maybe[]} scores */
  const locate = ([x, y]) =>
    x === null || y === null ? [] : [{ x, y, text: `expected ${formatNumber(x)}, real ${formatNumber(y)}` }];
  const titles = { xTitle: "expected precision", yTitle: "real precision" };
  const look = { ...titles, most: 360, height: 300, backdrop: [guideLine(0, 1)] };
  return trialScatter(expectation, width, look, locate, () => unitScales);
}

/**
 * @param {string[]} names
 * @param {KeptInput} input
 * @param {number} width
 * @returns {Spec}
 */
function precisionRecallPlot(names, { curves, density }, width) {
  const steps = curves.flatMap(({ series, x, y }) =>
    x.flatMap((end, k) => [k > 0 ? x[k - 1] : 0, end].map((recall) => ({ series, recall, precision: y[k] })))
  );
  const chosen = curves.map(({ series, recall, precision, area }) => {
    const tooltip = `${names[series]}\nprecision ${precision}, recall ${recall}\naverage precision ${area}`;
    return { series, recall, precision, tooltip };
  });
  const place = { x: scaled("x", "recall"), y: scaled("y", "precision"), opacity: inFocus(1) };
  const colour = scaled("colour", "series");
  const symbol = { fill: colour, shape: scaled("shape", "series"), size: 150, stroke: "white" };
  const grid = panelGrid([""], { width, least: 200, left: 50 }, () => ({
    height: 340,
    data: [
      { name: "steps", values: steps },
      { name: "chosen", values: chosen },
    ],
    scales: unitScales,
    axes: [axis("x", "recall"), axis("y", "precision")],
    marks: [
      guideLine(density, density),
      {
        type: "group",
        from: { facet: { name: "line", data: "steps", groupby: "series" } },
        marks: [mark("line", "line", { ...place, stroke: colour, strokeWidth: 1.6 })],
      },
      mark("symbol", "chosen", { ...place, ...symbol, tooltip: { field: "tooltip" } }),
    ],
  }));
  return { ...grid, ...seriesLegend(names, chosen, width) };
}
