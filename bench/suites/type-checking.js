import { mapValues, runRounds } from '../runner/rounds.js'
import { kingpost, repeat, runScript, scratch, tsc, writeScratch } from '../runner/scratch.js'
import { sourceOf } from './deriving.js'

const count = 1000
const input = (index) => `z.object({ id: z.number(), text${index}: z.string() })`
const functions = `import * as functions from './functions.ts'\nimport { z } from 'zod'`

/** A caller of tRPC or oRPC imports the type of the router, as their guides have it. */
const contenders = {
  Kingpost: {
    client: `import { createClient } from './client.ts'\nconst api = createClient()`,
    method: '',
  },
  tRPC: {
    router: `${functions}
      import { initTRPC } from '@trpc/server'
      const t = initTRPC.create()
      export const router = t.router({
        ${repeat(count, (index) => `find${index}: t.procedure.input(${input(index)}).mutation(({ input }) => functions.find${index}(input)),`)}
      })`,
    client: `import { createTRPCClient } from '@trpc/client'
      import type { router } from './tRPC-router.ts'
      const api = createTRPCClient<typeof router>({ links: [] })`,
    method: '.mutate',
  },
  oRPC: {
    router: `${functions}
      import { os } from '@orpc/server'
      export const router = {
        ${repeat(count, (index) => `find${index}: os.input(${input(index)}).handler(({ input }) => functions.find${index}(input)),`)}
      }`,
    client: `import type { RouterClient } from '@orpc/server'
      import type { router } from './oRPC-router.ts'
      declare const api: RouterClient<typeof router>`,
    method: '',
  },
}

export async function* run(options) {
  const entry = writeScratch('check/functions.ts', sourceOf(count))
  runScript(kingpost, 'generate', entry, '--client', `${scratch}/check/client.ts`)

  const measures = mapValues(contenders, ({ router, client, method }, name) => {
    if (router) writeScratch(`check/${name}-router.ts`, router)
    const call = (index, id) => `(await api.find${index}${method}({ id: ${id}, text${index}: '' })).title`
    // The last line passes only if the types are real.
    const caller = `${client}
      ${repeat(count, (index) => `export const title${index}: string = ${call(index, 1)}`)}
      // @ts-expect-error
      void ${call(0, "'one'")}`

    return checking(name, caller)
  })
  measures['an empty file'] = checking('empty', 'export {}')

  const title = 'Type-checking a caller of 1,000 functions'
  const ratios = ['tRPC', 'oRPC'].map((to) => ({ of: 'Kingpost', to }))
  yield { title, unit: 'Seconds', rounds: await runRounds(title, measures, options), ratios }
}

function checking(name, source) {
  const files = [writeScratch(`check/${name}.ts`, source)]
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'esnext',
    module: 'preserve',
    allowImportingTsExtensions: true,
    types: [],
  }
  const config = writeScratch(`check/${name}.json`, JSON.stringify({ files, compilerOptions }))
  return () => runScript(tsc, '-p', config)
}
