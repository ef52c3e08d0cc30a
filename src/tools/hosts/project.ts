// This folder connects `kingpost generate` to Vite and Next.js. This file turns their options into outputs.
// generator.ts keeps those outputs current during development. The other files tell each host when the app has changed.
import { resolve } from 'node:path'
import { type OutputFile, readOutputFlags } from '../cli/outputs.ts'
import { findEntry } from '../load/prepare.ts'
import { toRealPath } from '../load/relative-paths.ts'
import type { HostOptions } from './options.ts'

/** All paths are real and absolute. */
export interface HostProject {
  entry: string
  server: string | undefined
  outputs: OutputFile[]
}

export function resolveProject(options: HostOptions, root: string): HostProject {
  const { client, clientMap = true } = options

  function values(flag: string): string[] {
    const file = Reflect.get(options, flag)
    return file ? [toRealPath(resolve(root, file))] : []
  }

  const outputs = readOutputFlags({
    values,
    value: (flag) => values(flag)[0],
    has: (flag) => (flag === 'client-map' ? clientMap && client?.endsWith('ts') === true : values(flag).length > 0),
  })
  return { entry: findEntry(resolve(root, options.entry)), server: values('server')[0], outputs }
}
