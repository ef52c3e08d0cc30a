import { expect } from 'vitest'
import { emitJavaScriptClient } from '../../dist/contract/emit/client.js'
import { run, typeCheck } from '../support/command.ts'
import { serve } from '../support/serve.ts'

/** Serves an app, and loads the client that `kingpost generate` writes for it. */
export async function serveWithClient(files) {
  const server = await serve(files)
  const { code, stderr } = await run(server.project, [
    'generate',
    'app.ts',
    '--client',
    'client.ts',
    '--types',
    'api.d.ts',
  ])
  expect(code, stderr).toBe(0)

  const { createClient, createClientWithHook, webSocket, CallError } = await import(server.project.path('client.ts'))
  const connect = (options) => createClient({ url: server.url, ...options })
  return { ...server, connect, createClientWithHook, webSocket, CallError, source: server.project.read('client.ts') }
}

/** Loads the client for functions that are given as signatures by name, with no server. */
export function loadClient(signatures) {
  const source = emitJavaScriptClient({
    rpcPath: '/rpc',
    limits: { batch: 100, body: 2 ** 20, inFlight: 256 },
    heartbeat: 15_000,
    types: {},
    functions: Object.entries(signatures).map(([name, signature]) => ({
      name,
      signatures: [{ parameters: [], failures: [], ...signature }],
    })),
  })
  return import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)
}

const strictest = Object.fromEntries(
  [
    'noUncheckedIndexedAccess',
    'exactOptionalPropertyTypes',
    'noUnusedLocals',
    'noUnusedParameters',
    'noImplicitReturns',
    'noImplicitOverride',
    'noPropertyAccessFromIndexSignature',
    'verbatimModuleSyntax',
    'erasableSyntaxOnly',
    'declaration',
    'isolatedDeclarations',
  ].map((name) => [name, true]),
)

export const platforms = { browser: { lib: ['es2020', 'dom'], types: [] }, node: { lib: ['es2020'], types: ['node'] } }

/** What the compiler prints at its strictest, with no way to import Kingpost, and with the client itself checked too. */
export async function checkStrictly(project, files, { platform = 'browser', client = 'client.ts' } = {}) {
  const generated = project.read(client)
  project.write({ [client]: generated.replace('// @ts-nocheck', '') })
  try {
    return await typeCheck(project, files, { ...strictest, ...platforms[platform], target: 'es2020', paths: {} })
  } finally {
    project.write({ [client]: generated })
  }
}
