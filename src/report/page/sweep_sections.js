// The sections of a sweep's page.
/* exported sweepSections */

/**
 * @param {SweepData} sweep
 * @param {number} index
 */
function scoreFigures({ scores, spread, trends }, index) {
  const score = { ...scores[index], index };
  const dots =
    spread.sample.length < spread.trials
      ? `Dots are ${formatCount(spread.sample.length)} of the ${formatCount(spread.trials)} trials, picked at random.`
      : "Each dot is a trial.";
  const boxes =
    "Boxes hold the middle half of all trials, whiskers the middle 90%. The bar is the median, the diamond the mean, " +
    `the dashed line chance. ${dots} ${spread.note}`;
  const figures = [
    figure("spread", `${score.title}: the spread over trials`, boxes, (width) => spreadPlot(spread, score, width)),
  ];
  for (const trend of trends) {
    const name = `against-${trend.parameter.replace(/\W/g, "-")}`;
    const caption = `Means over all other parameters, with 95% confidence intervals. ${trend.note}`;
    const title = `${score.title} against ${trend.parameter}`;
    figures.push(figure(name, title, caption, (width) => trendPlot(trend, score, width)));
  }
  if (index < scores.length - 1) {
    const caption = `The method's own wall time; up and to the left is better. Large symbols are means. ${dots}`;
    const title = `${score.title} against time`;
    figures.push(figure("time", title, caption, (width) => timePlot(spread, score, width)));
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

/** @param {SweepData} sweep */
function sweepSections(sweep) {
  const sections = [];
  if (sweep.table.rows.length > 0) sections.push(section("Mean scores", tableCard(sweep.table)));
  if (sweep.spread.trials > 0) {
    const titles = sweep.scores.map((score) => score.title);
    sections.push(section("Plots", chooser("Score", titles, (index) => scoreFigures(sweep, index))));
  }
  if (sweep.kept.length > 0) {
    const share = sweep.kept.length < sweep.kept_count ? `${sweep.kept.length} of ` : "";
    const title = `Kept trials (${share}${formatCount(sweep.kept_count)})`;
    const titles = sweep.kept.map((trial) => trial.title);
    sections.push(section(title, chooser("Trial", titles, (index) => keptFigures(sweep.kept[index]))));
  }
  if (sweep.failures.rows.length > 0) sections.push(section("Failed trials", tableCard(sweep.failures)));
  if (sweep.warnings.rows.length > 0) sections.push(section("Trials that warned", tableCard(sweep.warnings)));
  return sections;
}
