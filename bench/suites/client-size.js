import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { mapValues } from '../runner/rounds.js'
import { kingpost, runScript, scratch, writeScratch } from '../runner/scratch.js'

const kinds = {
  'plain JSON': 'string',
  dates: '{ at: Date } | null',
  'unions of dates and other types': '{ at: Date } | { text: string }',
  'every kind of value': '{ choice: Date | bigint; link: URL; data: Uint8Array; totals: Map<string, Date> }',
}

/** A client holds only the code that its API has a use for. */
export async function* run() {
  const sizes = mapValues(kinds, (type) => {
    const entry = writeScratch(
      'size/app.ts',
      `export const get = (value: ${type}) => value
      export async function* watch(value: ${type}) { yield value }`,
    )
    runScript(kingpost, 'generate', entry, '--client', `${scratch}/size/client.ts`)

    const stdin = { contents: "export { createClient } from './client.ts'", resolveDir: `${scratch}/size` }
    return gzipSync(
      buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles[0].contents,
    ).length
  })

  yield { title: 'Client with batching and streams', unit: 'Bytes, gzipped', rounds: [sizes] }
}
