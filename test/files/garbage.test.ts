import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

const project = createProject({
  'app.ts': `
    import { createApp } from 'kingpost'
    export default createApp({
      api: { echo: (file: File) => file },
      collectGarbage: !process.argv.includes('off'),
    })`,

  // It sends 20 MiB in and out, and reports on its own process.
  'main.mjs': `
    import { syncBuiltinESMExports } from 'node:module'
    import v8 from 'node:v8'
    import { runInNewContext } from 'node:vm'
    import { loadApp } from '${pathToFileURL(join(root, 'dist/node.js'))}'

    const app = await loadApp('app.ts')
    const flags = []
    const { setFlagsFromString } = v8
    v8.setFlagsFromString = (flag) => (flags.push(flag), setFlagsFromString(flag))
    syncBuiltinESMExports()
    if (process.argv.includes('own')) globalThis.gc = () => flags.push('the own gc was called')

    const body = new FormData()
    body.append('file', new File([new Uint8Array(20 * 2 ** 20)], 'a.bin'))
    const { size } = await (await app.fetch('/api/echo', { method: 'POST', body })).blob()
    await app.close()
    console.log(JSON.stringify({ size, flags, global: typeof gc, inNewContext: runInNewContext('typeof gc') }))`,
})

const onAndOff = ['--expose-gc', '--no-expose-gc']

test.each([
  ['leaves no flag or global behind', ['main.mjs'], onAndOff, 'undefined', 'undefined'],
  ['sets no flag with collectGarbage: false', ['main.mjs', 'off'], [], 'undefined', 'undefined'],
  ["keeps the user's own --expose-gc", ['--expose-gc', 'main.mjs'], [], 'function', 'function'],
  ["does not call the user's own gc global", ['main.mjs', 'own'], onAndOff, 'function', 'undefined'],
])('a large transfer %s', async (_, words, flags, global, inNewContext) => {
  const { stdout, stderr } = await launch(process.execPath, words, { cwd: project.folder }).finished

  expect(stderr).toBe('')
  expect(JSON.parse(stdout)).toEqual({ size: 20 * 2 ** 20, flags, global, inNewContext })
})
