import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { createService, type Service } from '../core/service.ts'
import { createLoadedApp, type LoadedApp } from '../runtimes/server.ts'
import type { Prepared } from './cache.ts'
import { findEntry, prepare } from './prepare.ts'

export interface LoadOptions {
  /**
   * The entry's exports, if you have imported it yourself. Its functions are then the very ones that are called,
   * so a test shares their state and its mocks apply. Default: Kingpost loads the file.
   */
  module?: object
  /** As under `kingpost dev`: callers see the details of unexpected errors, and the contract is served. Default: false. */
  dev?: boolean
}

/**
 * Loads an entry file in this process. A path is taken from the current folder.
 *
 * @example const app = await loadApp(new URL('./app.ts', import.meta.url))
 */
export async function loadApp(entry: string | URL, options: LoadOptions = {}): Promise<LoadedApp> {
  const prepared = await prepare(findEntry(entry))
  const service = await loadService(prepared, options)

  for (const warning of prepared.warnings) service.settings.logger.warn({}, warning)
  return createLoadedApp(service)
}

/** Runs the user's module, and joins its values with the contract. */
export async function loadService(
  { app, codecs, contract }: Prepared,
  { module, dev = false }: LoadOptions,
): Promise<Service> {
  const derived = JSON.parse(readFileSync(contract, 'utf8'))
  const { default: createCodecs } = await import(pathToFileURL(codecs).href)
  return createService({ entry: module ?? (await import(pathToFileURL(app).href)), derived, createCodecs, dev })
}
