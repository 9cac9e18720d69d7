// The page's data, as src/report writes it. Times are seconds. Nodes and robots are indices, unless a comment says.

type Span = [from: number, to: number];

interface RunData {
  figures: Figures;
  /** Missing if the floor or the fleet is too large for a page. */
  scene?: { map: MapData; tape: Uint8Array };
}

interface Figures {
  name: string;
  policy: string;
  arbitration: string;
  seed: string;
  nodes: number;
  summary: Summary;
  headline: string | null;
  threshold: number | null;
  faults: Outage[];
  finished: Bins;
  taskTimes: Bins;
  batteries: [time: number, mean: number, lowest: number][];
  stations: Uses;
  chargers: Uses;
}

/** What the page reads of summary.json. */
interface Summary {
  version: string;
  outcome: string;
  failure: string | null;
  sim_time: number;
  robots: number;
  tasks_done: number;
  tasks_open: number;
  throughput: number;
  task_time_p50: number | null;
  task_time_p95: number | null;
  stuck: number;
  too_short_to_judge: { robots: number; since: number } | null;
  distance: number;
  drive_time: number;
  turn_time: number;
  wait_time: number;
  work_time: number;
  charge_time: number;
  moves: number;
  messages: number;
  lost_messages: number;
  messages_by_kind: Record<string, number>;
  strategies: Record<string, number>;
  digest: string;
  fleet: Fleet;
}

interface Fleet {
  speed: number;
  turn_time: number;
  length: number;
}

interface Bins {
  width: number;
  counts: number[];
}

interface Uses {
  count: number;
  busy: [name: string, seconds: number][];
}

interface Outage {
  kind: string;
  robot: number | null;
  node: number | null;
  at: number;
  until: number | null;
  text: string;
}

interface MapData {
  span: Span;
  plan: Plan;
  robots: [name: string, start: number, degrees: number | null, charge: number | null][];
  faults: Outage[];
  /** Arrivals, and milliseconds. */
  heat: Record<HeatName, number[]>;
  messages: { span: Span; kinds: string[]; rows: MessageRow[] } | null;
  explanation: { since: number; stuck: StuckRobot[]; unserved: { task: number; why: string }[] } | null;
  /** The places where robots are stuck, oldest first. */
  knots: Knot[];
}

interface Knot {
  since: number;
  /** Each waits for the next. */
  heart: number[];
  queued: number;
}

type MessageRow = [sent: number, due: number | null, from: number, to: number, kind: number, fields: string];

interface Plan {
  grid: [columns: number, rows: number] | null;
  xSteps: number[];
  ySteps: number[];
  numberSteps: number[];
  kinds: string;
  names: string[];
  lanesOut: number[];
  laneSteps: number[];
}

/** As in `explain --json`, with nodes by their numbers. */
interface StuckRobot {
  robot: string;
  number: number;
  at: number;
  since: number;
  waits_for: number | null;
  queued: boolean;
  reason: string;
}

interface Study {
  title: string;
  subtitle: string;
  findings: string[];
  charts: StudyChart[];
  tables: { title: string; columns: string[]; rows: string[][] }[];
  sides: { label: string }[];
}

interface StudyChart {
  title: string;
  x_label: string;
  y_label: string;
  categories: string[];
  curves: { label: string; points: Point[] }[];
  marks: Mark[];
}

interface Point {
  x: number;
  y: number;
  interval?: [number, number] | null;
  /** The stretch of x that the value is about. */
  span?: Span;
}

interface Mark {
  x: number;
  label: string;
  /** A fault is shaded up to here. */
  until?: number;
}

// What the page's parts pass to each other.

type HeatName = "traffic" | "waiting";
type ViewName = "robots" | HeatName;
/** Values by node, and the one that gets the last colour. */
type Heat = { values: number[]; most: number };
type RobotState = "empty" | "loaded" | "picking" | "waiting" | "charging" | "broken" | "idle";
type Box = [left: number, top: number, right: number, bottom: number];
type Pen = CanvasRenderingContext2D;
type Child = Node | string | null | undefined | false;

/** A robot or a node, in the run on one side. */
interface Choice {
  side: number;
  kind: "robot" | "node";
  name: string;
}
