// Reads the tape that src/report/tape writes, into one track for each kind of event.

const VALUES_BY_TAG = [3, 2, 2, 2, 1, 1, 2, 2, 3, 1, 0, 0];
const [MOVE_TAG, WAIT_TAG, SPEED_TAG, ARRIVAL_TAG, SHELF_TAG, CLOCK_TAG] = [0, 1, 6, 9, 10, 11];

/** Events of one kind, sorted by their subject and then by time. */
export class Track {
  /** @param {Uint32Array} counts how many events each subject has @param {number} columns */
  constructor(counts, columns) {
    /** Where each subject's events begin. */
    this.first = new Uint32Array(counts.length + 1);
    counts.forEach((events, subject) => (this.first[subject + 1] = this.first[subject] + events));
    this.at = new Float64Array(this.first[counts.length]);
    /** The last answer of `after` for each subject. From one frame to the next, most stay the same. */
    this.guesses = this.first.slice();
    this.values = Array.from({ length: columns }, () => new Float64Array(this.at.length));
  }

  /** The subject's first event after this time, or the end of its events. @param {number} subject @param {number} time */
  after(subject, time) {
    let low = this.first[subject];
    let high = this.first[subject + 1];
    const guess = this.guesses[subject];
    if (guess > low && this.at[guess - 1] <= time) low = guess;
    if (low < high && this.at[low] > time) high = low;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.at[middle] <= time) low = middle + 1;
      else high = middle;
    }
    this.guesses[subject] = low;
    return low;
  }

  /** The subject's last event up to this time, or -1. @param {number} subject @param {number} time */
  last(subject, time) {
    const next = this.after(subject, time);
    return next > this.first[subject] ? next - 1 : -1;
  }

  /** @param {number} subject */
  end(subject) {
    return this.first[subject + 1];
  }
}

/** @param {Uint8Array} bytes @param {(tag: number, subject: number, at: number, values: number[]) => void} visit */
function scanTape(bytes, visit) {
  let offset = 0;
  let clock = 0;
  const values = [0, 0, 0];
  // Multiplies, as shifts would wrap at 32 bits.
  const number = () => {
    let sum = 0;
    let weight = 1;
    for (; bytes[offset] >= 128; weight *= 128) sum += (bytes[offset++] - 128) * weight;
    return sum + bytes[offset++] * weight;
  };
  while (offset < bytes.length) {
    const head = number();
    const tag = head % VALUES_BY_TAG.length;
    const subject = (head - tag) / VALUES_BY_TAG.length;
    for (let column = 0; column < VALUES_BY_TAG[tag]; column++) values[column] = number();
    if (tag === CLOCK_TAG) clock += subject % 2 ? -(subject + 1) / 2 : subject / 2;
    else visit(tag, subject, (tag === SPEED_TAG ? clock - values[1] : clock) / 1000, values);
  }
}

/**
 * A wait gets a third value: the index of the move that ends it. Times alone cannot tell which came first.
 * A move gets the time that it took in the end.
 * @param {Uint8Array} bytes @param {number} robots @param {number} nodes
 */
export function readTape(bytes, robots, nodes) {
  const counts = VALUES_BY_TAG.slice(0, CLOCK_TAG).map((_, tag) => new Uint32Array(tag === SHELF_TAG ? nodes : robots));
  scanTape(bytes, (tag, subject) => counts[tag][subject]++);
  const tracks = counts.map((events, tag) => new Track(events, VALUES_BY_TAG[tag] + Number(tag === WAIT_TAG)));
  const next = tracks.map((track) => track.first.slice());
  const [moves, waits, aims, stops, tasks, batteries, speeds, openings, handOvers, , shelves] = tracks;
  const durations = moves.values[1];
  scanTape(bytes, (tag, subject, at, values) => {
    const move = next[MOVE_TAG][subject] - 1;
    if (tag === ARRIVAL_TAG) durations[move] = values[0];
    if (tag === MOVE_TAG && move >= moves.first[subject]) {
      durations[move] = Math.min(durations[move], Math.round((at - moves.at[move]) * 1000));
    }
    const track = tracks[tag];
    const index = next[tag][subject]++;
    track.at[index] = at;
    for (let column = 0; column < VALUES_BY_TAG[tag]; column++) track.values[column][index] = values[column];
    if (tag === WAIT_TAG) track.values[2][index] = next[MOVE_TAG][subject];
  });
  return { moves, waits, aims, stops, tasks, batteries, speeds, openings, handOvers, shelves };
}
