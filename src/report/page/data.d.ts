// What the program writes into the page as JSON. A number that is not finite arrives as null.

type Maybe = number | null;
type NamedText = [name: string, text: string];

interface TableData {
  columns: { title: string; is_number: boolean }[];
  /** Each cell is its text and the half-width of its interval, which may be empty. */
  rows: { cells: [string, string][]; starts_block: boolean; is_aside: boolean }[];
  notes: string[];
}

/** The upper triangle, row by row, of a symmetric matrix of `size` cells a side, in 99ths of ± `top`. */
interface MatrixData {
  nodes: number;
  size: number;
  top: number;
  levels: number[];
}

interface CurveData {
  x: number[];
  y: Maybe[];
}

interface GraphData {
  names: string[];
  /** The data's own coordinates. */
  places: { x: number[]; y: number[]; x_name: string; y_name: string; aspect: number } | null;
  /** The strongest edges, strongest first. */
  edges: [from: number, to: number, weight: number][];
  /** Of each of those edges, if the method tells. */
  details?: [strength: number, lag: number, direction: "forward" | "backward" | "both" | "none"][];
  edge_count: number;
  degrees: number[];
  /** Each node's, numbered from the largest. */
  communities: number[];
}

/** `panel` and `series` index the names in a Facets, with -1 for the chance series. */
interface Placed {
  panel: number;
  series: number;
}

interface Facets {
  panels: string[];
  series: string[];
}

interface TrendData extends Facets {
  parameter: string;
  /** The values of a numeric parameter, or the names of any other. */
  levels: number[] | string[];
  note: string;
  /** `means` and `margins` have one entry a score. */
  points: (Placed & { level: number; trials: number; means: Maybe[]; margins: Maybe[] })[];
}

interface SpreadData extends Facets {
  /** For each score, its mean and its 5th, 25th, 50th, 75th and 95th percentiles. */
  groups: (Placed & { trials: number; means: Maybe[]; percentiles: Maybe[][] })[];
  sample: (Placed & { scores: Maybe[] })[];
  trials: number;
  note: string;
}

interface KeptTrial {
  title: string;
  note: string;
  truth: MatrixData;
  adjacency: MatrixData;
  weights: MatrixData;
  true_filter: CurveData;
  learned_filter: CurveData;
  loss: CurveData;
}

interface KeptData {
  trials: KeptTrial[];
  /** With those that the page has no room for. */
  count: number;
}

/** A curve has the recall at each step's end, and the precision along it. The other numbers are the trial's scores. */
interface KeptInput {
  title: string;
  density: number;
  curves: { x: number[]; y: number[]; series: number; recall: number; precision: number; area: number }[];
}

interface PrecisionRecallData {
  series: string[];
  inputs: KeptInput[];
  /** The methods and the inputs, with those that the page has no room for. */
  methods: number;
  count: number;
}

interface TitledTable {
  title: string;
  table: TableData;
}

/** Of the simulations, or of the data sets. */
interface ScoresData {
  source: string;
  table: TableData;
  /** Every setting of the methods, if they are tuned. */
  settings: TableData | null;
  /** One list a score. */
  comparisons: TitledTable[][];
  spread: SpreadData;
  trends: TrendData[];
  /** Its two scores are the expected and the real precision. */
  expectation: SpreadData | null;
}

interface SweepData {
  /** The last is the time in seconds. A bounded score is at most 1. */
  scores: { title: string; is_bounded: boolean }[];
  parts: ScoresData[];
  failures: TableData;
  warnings: TableData;
  precision_recall: PrecisionRecallData;
  kept: KeptData;
}

interface ChangeData {
  row: number;
  lowest: number;
  highest: number;
  appeared: number;
  vanished: number;
}

type ChangedGraph = Record<"appeared" | "vanished" | "stayed", [from: number, to: number][]>;

interface TimelineData {
  rows: number;
  newest_first: boolean;
  warnings: string[];
  /** In the order of time. */
  changes: ChangeData[];
  /** Of as many of them as the page has room for. */
  graphs: ChangedGraph[];
  table: TableData;
}

interface NodeSeries {
  name: string;
  known: Maybe[];
  inferred: Maybe[];
  /** Half the width of each 95% interval. */
  margins: Maybe[];
  truth: Maybe[];
}

interface SeriesData {
  labels: string[];
  nodes: NodeSeries[];
}

/** Equal bins from `low` to `high`: how many pairs in each are edges, and how many are not. Nodes count as `edges`. */
interface HistogramData {
  low: number;
  high: number;
  edges: number[];
  others: number[];
}

/** Of the whole graph, of which a sparse model's `graph` is a part. */
interface SparseData {
  nodes: number;
  degrees: HistogramData;
  hubs: TableData;
}

interface ModelData {
  series?: SeriesData;
  timeline?: TimelineData;
  graph: GraphData;
  /** A sparse model has this in place of the matrices. */
  sparse?: SparseData;
  weights?: MatrixData;
  adjacency?: MatrixData;
  strengths?: MatrixData;
  histogram: HistogramData;
  strongest: TableData;
  findings: string[];
  filter: CurveData;
  loss: CurveData;
}

interface SignalData {
  title: string;
  known: number[];
  inferred: Maybe[];
  truth: Maybe[] | null;
}

interface FillingData {
  errors: TableData;
  signals: SignalData[];
  estimator: string;
}

interface ComparisonData {
  /** A difference is the second's strength less the first's. */
  conditions: [string, string];
  /** The pairs that differ, with each difference as the strength. */
  graph: GraphData;
  differences: MatrixData;
  /** The likeliest first. */
  pairs: [from: number, to: number, difference: number, p: number, differs: boolean][];
  table: TableData;
}

interface PageData {
  kind: string;
  title: string;
  facts: NamedText[];
  notices: string[];
  provenance: NamedText[];
  sweep?: SweepData;
  model?: ModelData;
  filling?: FillingData;
  comparison?: ComparisonData;
}
