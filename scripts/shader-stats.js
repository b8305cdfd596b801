// The part of scripts/shader-stats that runs the command on each no-op device, and reads what its compiler prints.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { table } from './experiments/markdown.js';

/** @typedef {{instructions: number, registers: number, spills: number, occupancy: number}} Counts */
/** @typedef {Counts & {gpu: string, shader: string}} Row */

/**
 * @typedef {object} Compiler
 * @property {string} driver
 * @property {string} shim
 * @property {Record<string, string>} variables Those that make it print.
 * @property {RegExp} report What it prints for one compute or fragment shader, with a group for each of the counts.
 * @property {string} legend
 */

/** @type {Record<string, Compiler>} */
const COMPILERS = {
  'Apple M1': {
    driver: 'asahi',
    shim: 'asahi',
    variables: { AGX_MESA_DEBUG: 'shaderdb' },
    report: /^[CF]S shader: (?<instructions>\d+) instrs.* (?<registers>\d+) gprs.* (?<occupancy>\d+) threads.* (?<spills>\d+):\d+ spills/gm,
    legend: 'Registers are 16 bits wide, and occupancy is threads of 1,024.',
  },
  'Adreno 740': {
    driver: 'freedreno',
    shim: 'freedreno',
    variables: { FD_GPU_ID: '740', IR3_SHADER_DEBUG: 'cs,fs' },
    report:
      /; (?:CL|FRAG) prog \S+ \d+ instr, \d+ nops, (?<instructions>\d+) non-nops[^]*? (?<registers>\d+) full(?:(?:(?!max_waves)[^])*? (?<spills>\d+) stp)?[^]*? (?<occupancy>\d+) max_waves/g,
    legend: 'Registers hold four floats, spills are stores to private memory, and occupancy is waves of 16.',
  },
  'AMD Navi 21': {
    driver: 'radeon',
    shim: 'amdgpu',
    variables: { AMDGPU_GPU_ID: 'navi21', RADV_DEBUG: 'shaderstats' },
    report:
      /^(?:Compute|Pixel) Shader:[^]*?^VGPRs: (?<registers>\d+)[^]*?^Spilled VGPRs: (?<spills>\d+)[^]*?^Subgroups per SIMD: (?<occupancy>\d+)[^]*?^Instructions: (?<instructions>\d+)/gm,
    legend: 'Registers are VGPRs, and occupancy is waves on a SIMD.',
  },
};

/** One row for each pipeline that a frame builds. @param {string} gpu @param {string[]} flags Those of `render`. @returns {Row[]} */
function compile(gpu, flags) {
  const { driver, shim, variables, report } = COMPILERS[gpu];
  const { FASTATLAS: command = '', FASTATLAS_MESA: mesa = '' } = process.env;
  const [libraries, drivers] = ['usr/lib/x86_64-linux-gnu', 'usr/share/vulkan/icd.d'].map((folder) => join(mesa, folder));
  const VK_ICD_FILENAMES = join(drivers, readdirSync(drivers).find((name) => name.startsWith(`${driver}_icd`)) ?? '');
  const loader = [
    `${libraries}/ld-linux-x86-64.so.2`,
    '--library-path',
    `${libraries}:/usr/lib/x86_64-linux-gnu`,
    '--preload',
    `${libraries}/lib${shim}_noop_drm_shim.so`,
  ];
  const render = [command, 'render', '--size=256x256', ...flags, '--out=/dev/null'];
  const env = { ...process.env, ...variables, VK_ICD_FILENAMES, MESA_SHADER_CACHE_DISABLE: 'true', FASTATLAS_LOG_SHADERS: '1' };
  // One stream keeps the names and the reports in their order.
  const { stdout, status } = spawnSync('bash', ['-c', 'exec "$@" 2>&1', 'bash', ...loader, ...render], { env, encoding: 'utf8', maxBuffer: 1 << 29 });
  const rows = stdout.split(/^Compiling /m).flatMap((part, index) => {
    // Any report after the first is of one of the driver's own shaders.
    const [first] = index > 0 ? part.matchAll(report) : [];
    const { instructions, registers, spills = '0', occupancy } = first?.groups ?? {};
    const counts = { instructions: Number(instructions), registers: Number(registers), spills: Number(spills), occupancy: Number(occupancy) };
    return first ? [{ gpu, shader: part.slice(0, part.indexOf('\n')), ...counts }] : [];
  });
  if (status !== 0 || rows.length === 0) throw new Error(`The frame was not compiled for ${gpu}: ${stdout.slice(-500)}`);
  return rows;
}

/** A shader has a pipeline for each kind of material, and its worst counts stand for them. @param {Row[]} rows */
function worstOfEach(rows) {
  /** @type {Map<string, Row>} */
  const worst = new Map();
  for (const row of rows) {
    const known = worst.get(row.shader) ?? row;
    const [instructions, registers, spills] = /** @type {const} */ (['instructions', 'registers', 'spills']).map((key) => Math.max(known[key], row[key]));
    worst.set(row.shader, { ...row, instructions, registers, spills, occupancy: Math.min(known.occupancy, row.occupancy) });
  }
  return [...worst.values()].sort((a, b) => b.instructions - a.instructions);
}

try {
  const flags = process.argv.slice(2).filter((flag) => flag !== '--json');
  const found = Object.keys(COMPILERS).map((gpu) => worstOfEach(compile(gpu, flags)));
  const describe = (/** @type {Row[]} */ rows) => {
    const cells = rows.map(({ shader, instructions, registers, spills, occupancy }) => [shader, instructions, registers, spills, occupancy]);
    return `${rows[0].gpu}. ${COMPILERS[rows[0].gpu].legend}\n\n${table(['Shader', 'Instructions', 'Registers', 'Spills', 'Occupancy'], cells)}\n`;
  };
  console.log(process.argv.includes('--json') ? JSON.stringify(found.flat()) : found.map(describe).join('\n'));
} catch (error) {
  console.error(`error: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
