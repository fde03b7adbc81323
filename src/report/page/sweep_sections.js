// The sections of a sweep's page.
/* exported sweepSections */

/** @param {SpreadData} spread */
function dotsCaption(spread) {
  return spread.sample.length < spread.trials
    ? `Dots are ${formatCount(spread.sample.length)} of the ${formatCount(spread.trials)} trials, picked at random.`
    : "Each dot is a trial.";
}

/**
 * @param {SweepData["scores"]} scores
 * @param {ScoresData} part
 * @param {string} prefix Of the figures' names.
 * @param {number} index
 */
function scoreFigures(scores, { spread, trends }, prefix, index) {
  const score = { ...scores[index], index };
  const dots = dotsCaption(spread);
  const boxes =
    "Boxes hold the middle half of all trials, whiskers the middle 90%. The bar is the median, the diamond the mean, " +
    `the dashed line chance. ${dots} ${spread.note}`;
  const heading = `${score.title}: the spread over trials`;
  const figures = [figure(`${prefix}spread`, heading, boxes, (width) => spreadPlot(spread, score, width))];
  for (const trend of trends) {
    const name = `${prefix}against-${trend.parameter.replace(/\W/g, "-")}`;
    const caption = `Means over all other parameters, with 95% confidence intervals. ${trend.note}`;
    const title = `${score.title} against ${trend.parameter}`;
    figures.push(figure(name, title, caption, (width) => trendPlot(trend, score, width)));
  }
  if (index < scores.length - 1) {
    const caption = `The method's own wall time; up and to the left is better. Large symbols are means. ${dots}`;
    const title = `${score.title} against time`;
    figures.push(figure(`${prefix}time`, title, caption, (width) => timePlot(spread, score, width)));
  }
  return figures;
}

/** @param {KeptTrial} trial */
function keptFigures(trial) {
  const matrices = matrixFigure("adjacency", "The true and the learned graph", trial.note, [
    ["True graph", trial.truth],
    ["Learned edges", trial.adjacency],
    ["Learned weights", trial.weights],
  ]);
  /** @type {[string, CurveData][]} */
  const filters = [
    ["true", trial.true_filter],
    ["learned", trial.learned_filter],
  ];
  return [matrices, curveFigures(filters, trial.loss)];
}

/**
 * @param {PrecisionRecallData} data
 * @param {KeptInput} input
 */
function precisionRecallFigure({ series, methods }, input) {
  const caption =
    "Each curve lowers a threshold through a method's weights, and its area is the average precision. The symbol " +
    "marks the edges that the method chose, and the dashed line is chance. A method that failed has no curve. " +
    (series.length < methods ? `Only the first ${series.length} of ${formatCount(methods)} methods are drawn.` : "");
  const makeSpec = (/** @type {number} */ width) => precisionRecallPlot(series, input, width);
  return figure("precision-recall", "Precision against recall", caption, makeSpec);
}

/**
 * @param {SweepData} sweep
 * @param {ScoresData} part
 */
function scoreSections({ scores, parts }, part) {
  const suffix = parts.length > 1 ? `: ${part.source}` : "";
  const prefix = part === parts[0] ? "" : "datasets-";
  const titles = scores.map((score) => score.title);
  const sections = [section(`Mean scores${suffix}`, tableCard(part.table))];
  if (part.spread.trials === 0) return sections;
  if (part.comparisons[0].length > 0) {
    const cards = (/** @type {number} */ index) =>
      part.comparisons[index].map(({ title, table }) =>
        tableCard(table, element("div", "heading", element("h3", "", title)))
      );
    sections.push(section(`Methods compared${suffix}`, chooser("Score", titles, cards)));
  }
  const plots = chooser("Score", titles, (index) => scoreFigures(scores, part, prefix, index));
  sections.push(section(`Plots${suffix}`, plots));
  if (part.settings) sections.push(section(`Every setting${suffix}`, tableCard(part.settings)));
  const expectation = part.expectation;
  if (expectation) {
    const caption =
      "Only the trials whose method expected a precision. Below the dashed line it promised too much. " +
      `Large symbols are means. ${dotsCaption(expectation)}`;
    const makeSpec = (/** @type {number} */ width) => expectationPlot(expectation, width);
    const plot = figure(`${prefix}expected-precision`, "Real against expected precision", caption, makeSpec);
    sections.push(section(`Expected precision${suffix}`, plot));
  }
  return sections;
}

/**
 * A section with a menu of some of `count` things, or none if there are none.
 * @template {{title: string}} Item
 * @param {string} title
 * @param {string} label
 * @param {Item[]} items
 * @param {number} count
 * @param {(item: Item) => Node[]} show
 */
function menuSection(title, label, items, count, show) {
  if (items.length === 0) return [];
  const share = items.length < count ? `${items.length} of ` : "";
  const menu = chooser(label, items.map((item) => item.title), (index) => show(items[index]));
  return [section(`${title} (${share}${formatCount(count)})`, menu)];
}

/** @param {SweepData} sweep */
function sweepSections(sweep) {
  const curves = sweep.precision_recall;
  for (const { series } of [...sweep.parts.flatMap((part) => [part.spread, ...part.trends]), curves]) {
    for (const name of series) if (!methodLooks.has(name)) methodLooks.set(name, methodLooks.size);
  }
  const sections = [
    ...sweep.parts.flatMap((part) => scoreSections(sweep, part)),
    ...menuSection("Kept inputs", "Input", curves.inputs, curves.count, (input) => [
      precisionRecallFigure(curves, input),
    ]),
    ...menuSection("Kept trials", "Trial", sweep.kept.trials, sweep.kept.count, keptFigures),
  ];
  if (sweep.failures.rows.length > 0) sections.push(section("Failed trials", tableCard(sweep.failures)));
  if (sweep.warnings.rows.length > 0) sections.push(section("Trials that warned", tableCard(sweep.warnings)));
  return sections;
}
