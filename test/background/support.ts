import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { mutation, query } from 'kingpost'
import { root } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'

export { eventually } from '../files/support.ts'
export { createGate, hour } from '../guards/support.ts'

const serveTyped = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  declare function act(ctx: Context): Promise<{ count: number }>
  declare function upload(ctx: Context, file: File): Promise<number>
  declare function download(ctx: Context): Promise<Response>
  declare function watch(ctx: Context): AsyncGenerator<string>
  export default createApp({ api: { act, read: query(act), upload, download: query(download), watch: query(watch) } })
`)

export const throwing = (error) => () => {
  throw error
}

/** Serves the test's own functions, each with the options `own`. `events` is what the `error` hook got. */
export async function serveApp({
  act = () => ({ count: 1 }),
  upload = act,
  download = act,
  watch = act,
  ...rest
} = {}) {
  const { own, hooks, read = query(act, own), ...options } = rest
  const [events, logged, warned] = [[], [], []]
  const server = await serveTyped({
    api: {
      act: mutation(act, own),
      read,
      upload: mutation(upload, own),
      download: query(download, own),
      watch: query(watch, own),
    },
    hooks: { error: (event) => void events.push(event), ...hooks },
    logger: { info() {}, warn: (_, message) => warned.push(message), error: ({ err }) => logged.push(err) },
    ...options,
  })
  return { ...server, events, logged, warned }
}

/** Returns the example that a page of the docs starts with `// <name>`. */
export function readExample(page, name) {
  const text = readFileSync(join(root, 'docs', page), 'utf8')
  const start = text.indexOf(`// ${name}\n`)
  return text.slice(start, text.indexOf('```', start))
}
