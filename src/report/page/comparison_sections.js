// The sections of the page of a comparison.
/* exported comparisonSections */

/**
 * Each pair's difference against its evidence.
 * @param {ComparisonData} comparison
 * @param {number} width
 * @returns {Spec}
 */
function volcanoPlot({ pairs, graph, conditions }, width) {
  const values = pairs.map(([a, b, difference, p, differs]) => ({
    x: difference,
    y: -Math.log10(p),
    fill: !differs ? colours.grey : difference < 0 ? negativeColour : positiveColour,
    size: differs ? 60 : 14,
    opacity: differs ? 0.9 : 0.45,
    tooltip: `${graph.names[a]} – ${graph.names[b]}\ndifference ${difference}, p ${p}`,
  }));
  const reach = 1.05 * Math.max(...extent(values.map((pair) => pair.x)).map(Math.abs));
  const look = { fill: { field: "fill" }, size: { field: "size" }, opacity: { field: "opacity" } };
  return panelGrid([""], { width, least: 200, most: 700, left: 50 }, () => ({
    height: 300,
    data: [{ name: "pairs", values: values.reverse() }],
    scales: [
      { name: "x", domain: [-reach, reach], range: "width" },
      { name: "y", domain: [0, Math.max(2, 1.05 * extent(values.map((pair) => pair.y))[1])], range: "height" },
    ],
    axes: [axis("x", `${conditions[1]} less ${conditions[0]}`), axis("y", "−log₁₀ p")],
    marks: [mark("symbol", "pairs", { ...nodeChannels, ...look })],
  }));
}

/** @param {ComparisonData} comparison */
function comparisonSections(comparison) {
  const { graph, conditions } = comparison;
  const signs = `Blue is a higher partial correlation in ${conditions[1]}, and red a higher one in ${conditions[0]}.`;
  const linked = graph.places ? graph : withLinkedNodes(graph);
  /** @param {number} width */
  const plot = async (width) => graphPlot(linked, await placeNodes(linked), width, "difference");
  const drawing =
    graph.edge_count === 0
      ? element("p", "note", "No pair differs at this false discovery rate. That does not show that none differs.")
      : figure("differences", "The pairs that differ", `${signs} Wider lines differ more.`, plot);
  const dots = "Each dot is a pair, and a coloured one differs.";
  const volcano = figure("volcano", "Size and evidence", dots, (width) => volcanoPlot(comparison, width));
  const table = tableCard(comparison.table, element("h3", "", "The pairs with the least q"));
  /** @type {[string, MatrixData][]} */
  const matrices = [[`${conditions[1]} less ${conditions[0]}`, comparison.differences]];
  const note = `${signs} Most of this may be chance.`;
  return [
    section("Differences", drawing, element("div", "pair", volcano, table)),
    section("All pairs", matrixFigure("matrix", "The difference of each pair", note, matrices, graph.names)),
  ];
}

/**
 * Without the nodes that have no edge.
 * @param {GraphData} graph
 * @returns {GraphData}
 */
function withLinkedNodes(graph) {
  const kept = [...graph.names.keys()].filter((node) => graph.degrees[node] > 0);
  const numbers = new Map(kept.map((node, k) => [node, k]));
  return {
    ...graph,
    names: kept.map((node) => graph.names[node]),
    degrees: kept.map((node) => graph.degrees[node]),
    communities: kept.map((node) => graph.communities[node]),
    edges: graph.edges.map(([a, b, size]) => [Number(numbers.get(a)), Number(numbers.get(b)), size]),
  };
}
