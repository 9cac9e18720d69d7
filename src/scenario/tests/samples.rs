//! One small input of each format. The first file of a set is the one to load.

pub type Sample = &'static [(&'static str, &'static str)];

pub const ALL: [Sample; 11] = [EVERY_KEY, GRAPH, LEAGUE, SCEN, ORDERS, LIF, OPENTCS, RMF, LIF_2, LIF_TYPES, RMF_LEVELS];

const LIF_2: Sample = &[("lif2.json", include_str!("../../../tests/cases/imports/lif2.json"))];
const LIF_TYPES: Sample = &[("types.json", include_str!("../../../tests/cases/imports/two-levels.lif.json"))];
const RMF_LEVELS: Sample = &[("tower.yaml", include_str!("../../../tests/cases/imports/tower.yaml"))];

pub const EVERY_KEY: Sample = &[(
    "all.toml",
    r#"seed = 7
duration = 900
[floor]
grid = """
P....>>>>.
..SS#..ss.
C....<<<<P
"""
pitch = [1.0, 1.5]
[fleet]
count = 4
speed = 1.5
turn_time = 0.5
[[robot]]
name = "h1"
at = [0, 1]
heading = "south"
goals = [[9, 1], [0, 1]]
dwell = 2
charge = 0.1
[orders]
count = 5
rate = 0.5
two_stations = 0.25
[battery]
range = 400
charge = [0.4, 0.6]
[traffic]
policy = "two-stage"
wait_for_turn = 7
[network]
preset = "bad-wifi"
loss = 0.5
[[network.dead_spot]]
from = [5, 1]
to = [3, 0]
gap = 2
[[fault]]
kind = "radio-gap"
rate = 0.1
for = 3
[[fault]]
kind = "node-blocked"
node = [1, 1]
at = 0.001
"#,
)];

pub const GRAPH: Sample = &[(
    "graph.toml",
    r#"[floor]
nodes = [{ name = "Dock", x = 0, y = 0 }, { name = "Gate", x = 3, y = 4 }, { name = "Rack", x = 3, y = 5, kind = "shelf" }]
lanes = [
  { from = "Dock", to = "Gate", two_way = true, speed_limit = 0.5 },
  { from = "Gate", to = "Rack", two_way = true, length = 1.5 },
]
stations = ["Dock"]
[[robot]]
at = "Gate"
heading = "north"
[[order]]
shelf = "Rack"
stations = ["Dock"]
"#,
)];

const MAP: &str = "type octile\nheight 2\nwidth 4\nmap\nE..@\n.TS.\n";

pub const LEAGUE: Sample = &[
    (
        "round/small.json",
        r#"{"mapFile": "../maps/small.map", "agentFile": "agents/small.txt", "taskFile": "tasks/small.txt",
            "teamSize": 2, "numTasksReveal": 1.5, "taskAssignmentStrategy": "roundrobin"}"#,
    ),
    ("maps/small.map", MAP),
    ("round/agents/small.txt", "# starts\n3\n4\n7\n1\n"),
    ("round/tasks/small.txt", "3\n0\n6\n2\n"),
];

pub const SCEN: Sample = &[
    ("all/scen/small.scen", "version 1\n0\tsmall.map\t4\t2\t0\t1\t3\t1\t5\n0\tsmall.map\t4\t2\t1\t0\t0\t0\t1\n"),
    ("all/maps/small.map", MAP),
];

pub const ORDERS: Sample = &[
    ("shift.toml", "floor.grid = \"P...P\\n.SSs.\"\nfleet.count = 2\norders.file = \"orders.csv\"\n"),
    (
        "orders.csv",
        "order,release,shelf_x,shelf_y,station_x,station_y,return_x,return_y\n\
         A,0,1,1,0,0,,\nA,0,1,1,4,0,,\nB,90.5,2,1,4,0,3,1\n",
    ),
];

pub const LIF: Sample = &[(
    "hall.json",
    r#"{"layouts": [{"layoutId": "hall", "layoutLevelId": "0", "nodes": [
{"nodeId": "A", "nodePosition": {"x": 2, "y": 0}, "vehicleTypeNodeProperties": [
  {"vehicleTypeId": "tug", "theta": 0, "actions": [{"actionType": "startCharging"}]}]},
{"nodeId": "B", "nodePosition": {"x": "0", "y": 2}, "vehicleTypeNodeProperties": [
  {"vehicleTypeId": "tug"}, {"vehicleTypeId": "fork"}]}],
"edges": [
{"startNodeId": "A", "endNodeId": "B", "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "trajectory": {
  "degree": 2, "knotVector": [0, 0, 0, 1, 1, 1],
  "controlPoints": [{"x": 2, "y": 0}, {"x": 2, "y": 2, "weight": 0.70710678}, {"x": 0, "y": 2}]}}]},
{"startNodeId": "B", "endNodeId": "A", "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "maxSpeed": 0.5}]},
{"startNodeId": "B", "endNodeId": "Up", "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug"}]}],
"stations": [{"interactionNodeIds": ["A", "B"]}]},
{"layoutId": "loft", "layoutLevelId": "1", "edges": [], "nodes": [
{"nodeId": "Up", "nodePosition": {"x": 0, "y": 6}, "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}]}]}]}"#,
)];

pub const OPENTCS: Sample = &[(
    "plant.xml",
    r#"<?xml version="1.0" encoding="UTF-8"?>
<model version="7.0.0" name="plant">
  <point name="A &amp; Co" positionX="0" positionY="0" vehicleOrientationAngle="NaN" type="HALT_POSITION"/>
  <point name="B" xPosition="4000" yPosition="0" type="PARK_POSITION"/>
  <point name="C" positionX="4000" positionY="3000"/>
  <path sourcePoint="A &amp; Co" destinationPoint="B" length="3500" maxVelocity="1000" maxReverseVelocity="250"/>
  <path name="BC" sourcePoint="B" destinationPoint="C" length="1" maxVelocity="500" maxReverseVelocity="0"/>
  <path sourcePoint="C" destinationPoint="A &amp; Co" length="5000" maxVelocity="500" maxReverseVelocity="0">
    <peripheralOperation name="Open"/>
  </path>
  <path sourcePoint="C" destinationPoint="B" length="3000" maxVelocity="500" locked="true"/>
  <vehicle name="V"/>
  <locationType name="Power"><allowedOperation name="CHARGE"/></locationType>
  <locationType name="Dock"><allowedOperation name="Load"/></locationType>
  <location name="One" type="Power"><link point="C"/></location>
  <location name="Two" type="Dock"><link point="A &amp; Co"/></location>
  <block name="K" type="SAME_DIRECTION_ONLY"><member name="BC"/><member name="B"/><member name="C"/></block>
</model>"#,
)];

pub const RMF: Sample = &[(
    "nav.yaml",
    "building_name: lab
levels:
  L1:
    lanes:
    - [0, 1, {speed_limit: 0.0, door_name: front}]
    - [1, 0, {speed_limit: 0.4}]
    vertices:
    - [0, 0, {name: dock, is_charger: true}]
    - [3.0, -4.0, {name: '', pickup_dispenser: belt}]
",
)];
