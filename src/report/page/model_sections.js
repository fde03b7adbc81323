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
 * @param {string} part Which nodes these are, if not all.
 */
function fillingSections(filling, graph, places, part) {
  /** @param {number} index */
  function show(index) {
    const signal = filling.signals[index];
    const caption = `${part}Outlined nodes were known; the estimator “${filling.estimator}” inferred the others.`;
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
 * @param {GraphData} graph
 * @param {number} nodes Of the whole graph.
 */
function partCaption(graph, nodes) {
  if (graph.names.length === nodes) return "";
  const count = `${formatCount(graph.names.length)} of the ${formatCount(nodes)} nodes`;
  return `These are ${count}: the best-linked one and the nearest ${graph.places ? "on the map" : "along the edges"}. `;
}

/** @param {SparseData} sparse */
function degreeSection({ degrees, hubs }) {
  const look = { name: "degree-histogram", title: "The nodes' degrees", note: "", xTitle: "edges", yTitle: "nodes" };
  const pair = element("div", "pair", histogramFigure(degrees, look));
  if (hubs.rows.length > 0) pair.append(tableCard(hubs, element("h3", "", "The best-linked nodes")));
  return section("Degrees", pair);
}

/** @param {ModelData} model */
function weightSection({ weights, adjacency, strengths, histogram, strongest, graph, sparse }) {
  const look = {
    name: "weight-histogram",
    title: sparse ? "The weights of the pairs that the model lists" : "The weights of all pairs",
    note: `A valley between the two kinds means a clear choice.${sparse ? " Every other pair has the weight 0." : ""}`,
    xTitle: "weight",
    yTitle: "pairs",
  };
  const details = element("div", "pair", histogramFigure(histogram, look));
  if (strongest.rows.length > 0) details.append(tableCard(strongest, element("h3", "", "The strongest edges")));
  if (!weights || !adjacency) return section("Weights", details);
  /** @type {[string, MatrixData][]} */
  const panels = [["Weights", weights], strengths ? ["The edges' strengths", strengths] : ["Edges", adjacency]];
  return section("Weights", matrixFigure("weights", "The weights and the edges", "", panels, graph.names), details);
}

/** @param {ModelData} model */
function fitSections({ filter, loss, sparse }) {
  if (filter.x.length === 0 && loss.x.length === 0) return [];
  const curves = curveFigures([["learned", filter]], loss, sparse && "a band of the eigenvalues");
  const noLoss = loss.x.length > 0 ? [] : [element("p", "note", "This method records no loss.")];
  return [section("Fit", curves, ...noLoss)];
}

/**
 * @param {ModelData} model
 * @param {FillingData | undefined} filling
 */
function modelSections(model, filling) {
  const places = placeNodes(model.graph);
  const part = model.sparse ? partCaption(model.graph, model.sparse.nodes) : "";
  const title = part ? "A part of the learned graph" : "The learned graph";
  const graph = figure("graph", title, part + graphCaption(model.graph), async (width) =>
    graphPlot(model.graph, await places, width, model.graph.details ? "strength" : "weight")
  );
  const findings = element("ul", "findings", ...model.findings.map((finding) => element("li", "", finding)));
  return [
    ...(model.findings.length > 0 ? [section("What was found", findings)] : []),
    ...(model.series ? [seriesSection(model.series)] : []),
    ...(filling ? fillingSections(filling, model.graph, places, part) : []),
    ...(model.timeline ? [changeSection(model.timeline, model.graph.names, places)] : []),
    section("Graph", graph),
    ...(model.sparse ? [degreeSection(model.sparse)] : []),
    ...fitSections(model),
    weightSection(model),
  ];
}
