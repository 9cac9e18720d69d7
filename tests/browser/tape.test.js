// The replay of a whole fleet against the run's tables, with the page's own reader but no drawing.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { Replay } from "../../src/report/page/replay.js";
import { giveway, path, rows } from "./desk.js";

/** @param {string} folder */
function replayOf(folder) {
  const [, packed] = /class="run"[^>]*>([^<]*)/.exec(readFileSync(path(folder, "report.html"), "utf8")) ?? [];
  const [figures, map, tape] = packed.split(" ").map((part) => gunzipSync(Buffer.from(part, "base64")));
  return new Replay(JSON.parse(String(figures)), { map: JSON.parse(String(map)), tape });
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
