// Each exercise's solution, and changes to it that a student might make. The site does not hold this file.

/** Each mistake is a piece of the solution and what replaces it. The first gives a constant, and the second is off by one. */
export const ANSWERS = {
  find: {
    solution: `fn find_root(parents: array<u32, 16>, start: u32) -> u32 {
    var node = start;
    while parents[node] != node { node = parents[node]; }
    return node;
}`,
    mistakes: [
      ['return node;', 'return 0u;'],
      ['parents[node] != node', 'parents[parents[node]] != parents[node]'],
      ['while', 'if'],
      ['while parents[node] != node', 'for (var step = 0; step < 8; step++)'],
    ],
  },
  bound: {
    solution: `fn clamped_box(corners: array<vec4f, 3>) -> vec4f {
    var low = vec2f(1.0);
    var high = vec2f(-1.0);
    for (var index = 0; index < 3; index++) {
        let point = clamp(corners[index].xy / corners[index].w, vec2f(-1.0), vec2f(1.0));
        low = min(low, point);
        high = max(high, point);
    }
    return vec4f(low, high);
}`,
    mistakes: [
      ['vec4f(low, high)', 'vec4f(-1.0, -1.0, 1.0, 1.0)'],
      ['index < 3', 'index < 2'],
      ['corners[index].w', 'corners[index].z'],
      ['vec2f(-1.0), vec2f(1.0))', 'vec2f(-9.0), vec2f(9.0))'],
    ],
  },
  scan: {
    solution: `fn scan_round(sums: array<u32, 16>, lane: u32, stride: u32) -> u32 {
    if lane < stride { return sums[lane]; }
    return sums[lane] + sums[lane - stride];
}`,
    mistakes: [
      ['return sums[lane] + sums[lane - stride];', 'return 6u;'],
      ['lane < stride', 'lane <= stride'],
      ['lane - stride', 'lane - 1u'],
    ],
  },
  fold: {
    solution: `fn fold(start: i32, width: i32, side: i32) -> vec3i {
    let row = start / side;
    let end = start % side + width;
    let x = select(start % side, side - end, row % 3 != 0);
    return vec3i(row, x, max(end - side, 0));
}`,
    mistakes: [
      ['vec3i(row, x, max(end - side, 0))', 'vec3i(0)'],
      ['side - end', 'side - end - 1'],
      ['row % 3', 'row % 2'],
      ['start / side', '(start + width) / side'],
    ],
  },
  push: {
    solution: `fn push_up(boxes: array<vec3u, 16>, count: u32) -> array<u32, 16> {
    var front: array<u32, 32>;
    var tops: array<u32, 16>;
    for (var index = 0u; index < count; index++) {
        let box = boxes[index];
        for (var x = box.x; x < box.x + box.y; x++) { tops[index] = max(tops[index], front[x]); }
        for (var x = box.x; x < box.x + box.y; x++) { front[x] = tops[index] + box.z; }
    }
    return tops;
}`,
    mistakes: [
      ['return tops;', 'return array<u32, 16>();'],
      ['x < box.x + box.y; x++) { tops', 'x <= min(box.x + box.y, 31u); x++) { tops'],
      ['max(tops[index], front[x])', 'front[box.x]'],
      ['front[x] = tops[index] + box.z', 'front[x] += box.z'],
    ],
  },
};
