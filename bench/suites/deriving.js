import { runRounds } from '../runner/rounds.js'
import { repeat, runScript, tsc, writeScratch } from '../runner/scratch.js'

/** Each function has types of its own, so that none is read only once for all. */
export function sourceOf(count) {
  return repeat(
    count,
    (
      index,
    ) => `export interface Item${index} { id: number; title: string; tags: string[]; createdAt: Date; note${index}?: string }
/** Finds item ${index}. */
export function find${index}(input: { id: number; text${index}: string }): Item${index} {
  return { id: input.id, title: input.text${index}, tags: [], createdAt: new Date() }
}`,
  )
}

export async function* run(options) {
  const script = writeScratch(
    'derive.mjs',
    `import { derive } from '../../../dist/tools/derive/derive.js'
    if (derive(process.argv[2]).contract.functions.length !== Number(process.argv[3])) throw new Error('Functions are missing.')`,
  )
  const [small, large] = [1000, 10_000].map((count) => writeScratch(`derive-${count}/app.ts`, sourceOf(count)))
  // Both read this, so both load the same libraries.
  const config = writeScratch(
    'tsconfig.json',
    JSON.stringify({
      files: [small],
      compilerOptions: { strict: true, noEmit: true, skipLibCheck: true, target: 'esnext', types: ['node'] },
    }),
  )

  const title = 'Deriving, in a fresh process'
  const measures = {
    '1,000 functions': () => runScript(script, small, '1000'),
    '10,000 functions': () => runScript(script, large, '10000'),
    'tsc on the 1,000': () => runScript(tsc, '-p', config),
  }
  yield {
    title,
    unit: 'Seconds',
    rounds: await runRounds(title, measures, options),
    ratios: [
      { of: '1,000 functions', to: 'tsc on the 1,000' },
      { of: '10,000 functions', to: '1,000 functions' },
    ],
  }
}
