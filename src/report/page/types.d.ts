// The page's data, as src/report writes it. Times are seconds. Nodes and robots are indices, unless a comment says.

type Span = [from: number, to: number];

/** One that differs from its default. */
type Setting = [key: string, value: string];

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
  settings: Setting[];
  /** Seconds since midnight, where the orders have times of day. */
  startsAt: number | null;
  summary: Summary;
  headline: string | null;
  /** Empty if no battery runs down. */
  thresholds: number[];
  /** The first few of `faultCount`. */
  faults: Outage[];
  faultCount: number;
  /** Those that follow these faults. */
  takeovers?: Outage[];
  countsLines: boolean;
  /** Stretches of equal length but for the last, and the robot-seconds waited in each, in the order of `CAUSES`. */
  causes: [from: number, to: number, waited: number[]][];
  /** The mean of each count in equal bins. A count that stayed at 0 is missing. */
  backlog: { width: number; counts: Record<string, number[] | undefined> };
  finished: Bins;
  taskTimes: Bins;
  batteries: [time: number, mean: number, lowest: number][];
  stations: Uses;
  chargers: Uses;
}

interface Flow {
  name: string;
  done: number;
  lead_time_mean: number | null;
  lead_time_p50: number | null;
  lead_time_p95: number | null;
  backlog: number;
  backlog_mean: number;
  backlog_max: number;
}

/** What the page reads of summary.json. */
interface Summary extends Totals {
  version: string;
  outcome: string;
  failure: string | null;
  sim_time: number;
  robots: number;
  tasks_open: number;
  throughput: number;
  task_time_p50: number | null;
  task_time_p95: number | null;
  orders_done: number;
  orders_open: number;
  orders_per_hour: number;
  lines_done: number;
  lines_unserved: number;
  lines_per_hour: number;
  lines_per_visit: number | null;
  order_time_p50: number | null;
  order_time_p95: number | null;
  flows?: Flow[];
  wait_by_cause: Record<string, number | undefined>;
  limit_reason: string | null;
  collapse: number | null;
  fault_costs?: FaultCost[];
  stuck: number;
  too_short_to_judge: { robots: number; since: number } | null;
  work_time: number;
  charge_time: number;
  moves: number;
  messages: number;
  lost_messages: number;
  messages_by_kind: Record<string, number>;
  strategies: Record<string, number>;
  digest: string;
  fleet: Fleet;
  robot_types?: Record<string, Fleet & { count: number; totals: Totals }>;
  lifts?: Record<string, { rides: number; ride_time: number }>;
  controllers?: ControllerFigures[];
  access_points?: AccessPointFigures[];
}

interface ControllerFigures {
  name: string;
  nodes: number;
  load: number;
  queue_time: number;
  hand_overs: number;
  takeovers: number;
  takeover_time: number | null;
}

interface AccessPointFigures {
  name: string;
  nodes: number;
  load: number;
  broadcast_load: number;
  messages: number;
  queue_time: number;
  overflow: number;
  roams: number;
}

interface FaultCost {
  /** Its place among the scenario's faults. */
  fault: number;
  at: number;
  until: number | null;
  work_lost: number | null;
  recovery_time: number | null;
}

/** Sums over the fleet, or over one type. */
interface Totals {
  tasks_done: number;
  distance: number;
  drive_time: number;
  turn_time: number;
  wait_time: number;
}

interface Fleet {
  speed: number;
  acceleration: number | null;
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

/** A fault, or of the kind `takeover` the time in which a standby finds its robots. */
interface Outage {
  kind: string;
  robot: number | null;
  nodes: number[];
  /** The area whose controller it stops. */
  area?: number;
  at: number;
  until: number | null;
  text: string;
}

interface MapData {
  span: Span;
  plan: Plan;
  plant: PlantData;
  areas?: PartsData;
  /** The cells of the access points. */
  coverage?: PartsData;
  /** The name is empty for robots that have no type. */
  types: { name: string; length: number; accelerates: boolean }[];
  robots: [name: string, start: number, degrees: number | null, charge: number | null, type: number][];
  faults: Outage[];
  /** Arrivals, and milliseconds. */
  heat: Record<"traffic" | "waiting", number[]>;
  /** The worst of the whole run and of each stretch of it, unless the run's folder does not have them. */
  roots: { whole: Root[]; stretches: [from: number, to: number, roots: Root[]][] } | null;
  messages: { span: Span; kinds: string[]; rows: MessageRow[] } | null;
  explanation: { since: number; stuck: StuckRobot[]; unserved: { task: number; why: string }[] } | null;
  /** The places where robots are stuck, oldest first. */
  knots: Knot[];
}

type CauseName = "traffic" | "station" | "charger" | "closure" | "radio" | "device";
/** The head of a line, by its node's number, and the robot-seconds waited behind it. */
type Root = [node: number, cause: CauseName, seconds: number];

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
  aliases: [name: string, node: number][];
  lanesOut: number[];
  laneSteps: number[];
  /** It is empty if all are 1. */
  laneWeights: number[];
}

/** A list by node or by lane is empty if all its entries would be 0. */
interface PlantData {
  levels: string[];
  levelOf: number[];
  devices: Fixture[];
  blocks: Fixture[];
  parking: number[];
  rides: [lane: number, degrees: number][];
  /** Of the lanes that are not as long as the straight line. */
  lengths: [lane: number, metres: number][];
  limits: string[][];
  /** For each lane its place in `limits` + 1, or 0. */
  limitOf: number[];
}

/** A title is a name with the word for its kind. */
interface PartsData {
  names: string[];
  titles: string[];
  /** By node. */
  partOf: number[];
}

/** The title is the name with the word for its kind. */
type Fixture = { name: string; title: string; nodes: number[] } & (
  | { kind: "lift"; travelTime: number; doorTime: number }
  | { kind: "door"; openTime: number; staysOpen: number }
  | { kind: "block"; isOneWay: boolean }
);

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
  settings: Setting[];
  /** The map of who wins, as SVG. */
  map: string | null;
  charts: StudyChart[];
  tables: { title: string; columns: string[]; rows: string[][]; remark?: string }[];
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
  /** Where its column begins, if it stands on another. */
  base?: number;
}

interface Mark {
  x: number;
  label: string;
  /** A fault is shaded up to here. */
  until?: number;
  /** Its label is shown, however many others there are. */
  matters?: boolean;
}

// What the page's parts pass to each other.

type HeatName = "traffic" | "waiting" | "causes";
type PartsName = "areas" | "coverage";
type ViewName = "robots" | HeatName;
/** Values by node, and the one that gets the last colour. */
type Heat = { values: number[]; most: number };
type RobotState = "empty" | "loaded" | "picking" | "waiting" | "charging" | "broken" | "idle";
type Box = [left: number, top: number, right: number, bottom: number];
type Place = { x: number; y: number; level: number };
type Pen = CanvasRenderingContext2D;
type Child = Node | string | null | undefined | false;

/** A robot or a node, in the run on one side. */
interface Choice {
  side: number;
  kind: "robot" | "node";
  name: string;
}
