// Where to draw a graph's nodes.
/* exported placeNodes */

/** @typedef {{x: number[], y: number[], aspect: number, x_name?: string, y_name?: string}} Places */

const edgeLength = 30;

/**
 * The steps from a node to each one that it reaches, nearest first.
 * @param {number[][]} neighbours
 * @param {number} start
 */
function stepsFrom(neighbours, start) {
  const steps = new Map([[start, 0]]);
  for (const [node, count] of steps) {
    for (const next of neighbours[node]) if (!steps.has(next)) steps.set(next, count + 1);
  }
  return steps;
}

/**
 * Places each connected part by its nodes' distances from two pairs of far-apart nodes, after FastMap
 * (Faloutsos and Lin, SIGMOD 1995). Forces alone leave a large graph folded over itself.
 * @param {GraphData} graph
 */
function roughLayout(graph) {
  const neighbours = graph.names.map(() => /** @type {number[]} */ ([]));
  for (const [a, b] of graph.edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const unseen = new Set(neighbours.keys());
  const parts = [];
  for (const start of unseen) {
    parts.push([...stepsFrom(neighbours, start).keys()]);
    for (const node of parts[parts.length - 1]) unseen.delete(node);
  }

  const nodes = graph.names.map(() => ({ x: 0, y: 0, centre: 0 }));
  const goldenAngle = 2.39996;
  let placed = 0;
  for (const [index, part] of parts.sort((a, b) => b.length - a.length).entries()) {
    /** @param {(node: number) => number} distance */
    const fromFarthest = (distance) => {
      const farthest = part.reduce((best, node) => (distance(node) > distance(best) ? node : best));
      const steps = stepsFrom(neighbours, farthest);
      return (/** @type {number} */ node) => steps.get(node) || 0;
    };
    const west = fromFarthest(fromFarthest(() => 0));
    const east = fromFarthest(west);
    const south = fromFarthest((node) => Math.min(west(node), east(node)));
    const north = fromFarthest((node) => Math.min(west(node), east(node), south(node)));
    // The parts lie along a spiral, and nodes at equal distances a little apart.
    const radius = 0.7 * edgeLength * Math.sqrt(placed);
    const along = (/** @type {(angle: number) => number} */ wave, /** @type {number} */ node) =>
      radius * wave(index * goldenAngle) + (edgeLength / 3) * wave(node * goldenAngle);
    for (const node of part) {
      nodes[node].x = along(Math.cos, node) + (edgeLength / 2) * (west(node) - east(node));
      nodes[node].y = along(Math.sin, node) + (edgeLength / 2) * (south(node) - north(node));
    }
    placed += part.length;
  }
  return nodes;
}

/**
 * The data's own coordinates, or else a force-directed layout.
 * @param {GraphData} graph
 * @returns {Promise<Places>}
 */
async function placeNodes(graph) {
  if (graph.places) return graph.places;
  const stretch = Math.max(1, Math.min(5, graph.edges.length / graph.names.length));
  const forces = [
    { force: "link", links: "edges", distance: { expr: "datum.length" } },
    { force: "nbody", strength: -60, theta: 1.1 },
    // These keep parts that no edge joins from drifting away.
    { force: "x", x: "centre", strength: 0.05 },
    { force: "y", y: "centre", strength: 0.1 },
  ];
  // Short edges within a community and long ones between two keep the communities apart.
  const edges = graph.edges.map(([source, target]) => ({
    source,
    target,
    length: edgeLength * (graph.communities[source] === graph.communities[target] ? 1 : stretch),
  }));
  const iterations = Math.round(Math.max(40, Math.min(300, 3e5 / graph.names.length)));
  const spec = {
    data: [
      { name: "edges", values: edges },
      {
        name: "nodes",
        values: roughLayout(graph),
        transform: [{ type: "force", static: true, iterations, forces }],
      },
    ],
  };
  const view = await new vega.View(vega.parse(spec), { renderer: "none" }).runAsync();
  const nodes = view.data("nodes");
  view.finalize();
  return { x: nodes.map((node) => node.x), y: nodes.map((node) => node.y), aspect: 1 };
}
