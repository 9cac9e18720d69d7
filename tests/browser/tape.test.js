// The replay of a whole fleet against the run's tables, with the page's own reader but no drawing.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { heatOf } from "../../src/report/page/heat.js";
import { Replay } from "../../src/report/page/replay.js";
import { ROOT, giveway, path, rows } from "./desk.js";

/** @param {string} folder */
function replayOf(folder) {
  const [, packed] = /class="run"[^>]*>([^<]*)/.exec(readFileSync(path(folder, "report.html"), "utf8")) ?? [];
  const [figures, map, tape] = packed.split(" ").map((part) => gunzipSync(Buffer.from(part, "base64")));
  return new Replay(JSON.parse(String(figures)), { map: JSON.parse(String(map)), tape });
}

/** How far one robot has driven by a time, and its speed. @param {Record<string, string>[]} stretches @param {number} time */
function motionAt(stretches, time) {
  let [metres, speed] = [0, 0];
  for (const row of stretches.filter((stretch) => Number(stretch.start) <= time)) {
    const spent = Math.min(time, Number(row.end)) - Number(row.start);
    speed = Number(row.speed) + Number(row.acceleration) * spent;
    metres += ((Number(row.speed) + speed) / 2) * spent;
  }
  return { metres, speed };
}

/** Claims that the stretches of a run add up to its heat maps, and that a replay of one stretch counts the same. @param {Replay} whole @param {Replay} part */
function assertHeatAddsUp(whole, part) {
  const [[from, to], end] = [part.map.span, whole.map.span[1]];
  for (const view of /** @type {const} */ (["traffic", "waiting"])) {
    const stretches = /** @type {Span[]} */ ([
      [0, from],
      [from, to],
      [to, end],
    ]);
    const [before, within, later] = stretches.map((stretch) => heatOf(whole, view, stretch).values);
    assert.ok(
      within.some((value) => value > 0),
      view,
    );
    whole.map.heat[view].forEach((expected, node) => {
      // Each visit's times are rounded to milliseconds.
      const slack = view === "waiting" ? 2 * (whole.map.heat.traffic[node] + 2) : 0;
      const sum = before[node] + within[node] + later[node];
      assert.ok(Math.abs(sum - expected) <= slack, `${view} at ${whole.floor.name(node)}: ${sum}, not ${expected}`);
    });
    if (view === "traffic") assert.deepEqual(heatOf(part, view, [from, to]).values, within);
  }
}

giveway(["run", "--out", "shift", "--set", "duration=240"]);
const whole = replayOf("shift");

test("every move of a shift is replayed, with its load", () => {
  const moves = rows("shift", "moves.csv").filter((move) => Number(move.arrive) < 240);
  assert.ok(moves.length > 1000);
  for (const move of moves) {
    whole.seek((Number(move.depart) + Number(move.arrive)) / 2);
    const { node, state } = whole.poses[Number(move.robot)];
    assert.deepEqual([whole.floor.numbers[node], state], [Number(move.to), move.loaded === "1" ? "loaded" : "empty"]);
  }
});

for (const [name, words] of Object.entries({
  factory: [`${ROOT}/scenarios/factory.toml`, "--set", "network.latency=0.1"],
  warehouse: ["--set", "fleet.acceleration=0.7", "--set", "fleet.braking=1.3"],
})) {
  test(`in the ${name}, each robot is as far and as fast as motion.csv says, and heat adds up, wherever the replay begins and ends`, () => {
    giveway(["run", ...words, "--out", name, "--set", "duration=150"]);
    const replays = [replayOf(name)];
    giveway(["report", name, "--from", "60.3", "--to", "90.7"]);
    replays.push(replayOf(name));
    assertHeatAddsUp(replays[0], replays[1]);
    const [moves, stretches] = ["moves.csv", "motion.csv"].map((table) => rows(name, table));
    for (const replay of replays) {
      const [from, to] = replay.map.span;
      let checked = 0;
      for (const move of moves) {
        const [robot, depart, arrive] = [move.robot, move.depart, move.arrive].map(Number);
        const [start, end] = [Math.max(depart, from), Math.min(arrive, to)];
        if (end - start < 0.05) continue;
        const time = end === to ? to : Math.round((0.7 * start + 0.3 * end) * 1000) / 1000;
        const own = stretches.filter((stretch) => stretch.robot === move.robot);
        const [{ metres, speed }, before] = [time, depart].map((at) => motionAt(own, at));
        replay.seek(time);
        const drive = replay.drive(robot);
        if (drive && replay.floor.plant.rides.has(drive.lane)) continue;
        const [pose, tail] = [replay.poses[robot], replay.floor.place(replay.floor.numbered(Number(move.from)))];
        const errors = [
          Math.hypot(pose.x - tail.x, pose.y - tail.y) - metres + before.metres,
          (drive?.speed ?? 0) - speed,
        ];
        assert.ok(Math.max(...errors.map(Math.abs)) < 0.005, `${errors} at ${time} s of ${JSON.stringify(move)}`);
        checked++;
      }
      assert.ok(checked > 50, `${checked}`);
    }
  });
}

test("a replay that begins later shows the same robots, waits and shelves as the whole one", () => {
  giveway(["report", "shift", "--from", "150.3"]);
  const late = replayOf("shift");
  for (let time = 150.3; time < 240; time += 0.7) {
    const [seen, expected] = [late, whole].map((replay) => {
      replay.seek(time);
      const robots = replay.poses.map((pose, robot) => [pose, replay.aim(robot), replay.refusal(robot)]);
      return { robots, shelves: whole.worked.map((node) => replay.hasShelf(node)) };
    });
    assert.deepEqual(seen, expected, `at ${time} s`);
  }
});
