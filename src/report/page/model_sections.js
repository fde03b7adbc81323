// The sections of the page of a model, a holdout or an imputation.
/* exported modelSections */

/** @param {GraphData} graph */
function graphCaption(graph) {
  const placing = graph.places
    ? "Nodes stand at the data's coordinates."
    : "The layout draws joined nodes together; its directions mean nothing.";
  const edges =
    graph.edges.length < graph.edge_count
      ? `The ${formatCount(graph.edges.length)} strongest of ${formatCount(graph.edge_count)} edges are drawn.`
      : "Wider and darker edges are stronger.";
  const details = graph.details || [];
  const signs = details.some(([strength]) => strength < 0) ? " Negative edges are red and dashed." : "";
  const lags = details.some(([, lag]) => lag > 0) ? " An arrow points to the node that follows at a lag." : "";
  return `${placing} ${edges}${signs}${lags} A node's colour is its community, and its area grows with its edges.`;
}

/**
 * @param {FillingData} filling
 * @param {GraphData} graph
 * @param {Promise<Places>} places
 */
function fillingSections(filling, graph, places) {
  /** @param {number} index */
  function show(index) {
    const signal = filling.signals[index];
    const caption = `Outlined nodes were known; the estimator “${filling.estimator}” inferred the others.`;
    const heading = `${signal.known.length} of ${graph.names.length} nodes known: ${signal.title}`;
    const figures = [
      figure("signal", heading, caption, async (width) => signalPlot(graph, await places, signal, width)),
    ];
    if (signal.truth) {
      const onTheLine = "Each dot is a hidden node of this row; an exact answer lies on the dashed line.";
      const title = "Inferred against true values";
      figures.push(figure("agreement", title, onTheLine, (width) => agreementPlot(graph.names, signal, width)));
    }
    return figures;
  }
  const sections = [];
  if (filling.errors.rows.length > 0) sections.push(section("Errors on the hidden values", tableCard(filling.errors)));
  if (filling.signals.length > 0) {
    const titles = filling.signals.map((signal) => signal.title);
    sections.push(section("Filled signals", chooser("Show", titles, show)));
  }
  return sections;
}

/**
 * @param {ModelData} model
 * @param {FillingData | undefined} filling
 */
function modelSections(model, filling) {
  const places = placeNodes(model.graph);
  const graph = figure("graph", "The learned graph", graphCaption(model.graph), async (width) =>
    graphPlot(model.graph, await places, width, model.graph.details ? "strength" : "weight")
  );
  /** @type {[string, MatrixData][]} */
  const panels = [
    ["Weights", model.weights],
    model.strengths ? ["The edges' strengths", model.strengths] : ["Edges", model.adjacency],
  ];
  const matrices = matrixFigure("weights", "The weights and the edges", "", panels, model.graph.names);
  const details = element("div", "pair", histogramFigure(model.histogram));
  if (model.strongest.rows.length > 0) {
    details.append(tableCard(model.strongest, element("h3", "", "The strongest edges")));
  }
  const curves = curveFigures([["learned", model.filter]], model.loss);
  const noLoss = model.loss.x.length > 0 ? [] : [element("p", "note", "This method records no loss.")];
  const findings = element("ul", "findings", ...model.findings.map((finding) => element("li", "", finding)));
  return [
    ...(model.findings.length > 0 ? [section("What was found", findings)] : []),
    ...(model.series ? [seriesSection(model.series)] : []),
    ...(filling ? fillingSections(filling, model.graph, places) : []),
    ...(model.timeline ? [changeSection(model.timeline, model.graph.names, places)] : []),
    section("Graph", graph),
    section("Fit", curves, ...noLoss),
    section("Weights", matrices, details),
  ];
}
