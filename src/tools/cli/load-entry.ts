import { createLoadedApp, type DevHost, type LoadedApp } from '../../adapters/loaded-app.ts'
import type { Contract } from '../../contract/contract.ts'
import type { Service } from '../../server/core/app/service.ts'
import { describeService } from '../../server/transports/built-in-routes/describe.ts'
import type { PreparedApp } from '../load/cache.ts'
import { loadService, type ServiceOptions } from '../load/load-app.ts'
import { findEntry, prepare } from '../load/prepare.ts'
import type { PositionSource } from './client-map.ts'

export interface LoadedEntry {
  app: LoadedApp
  service: Service
  contract: Contract
  source: PositionSource
}

/** Loads an entry for a command. Warnings go to standard error, so that they never mix with the command's output. */
export async function loadEntry(entry: string, options: ServiceOptions = {}): Promise<LoadedEntry> {
  const file = findEntry(entry)
  return loadPreparedEntry(file, await prepare(file), options)
}

export async function loadPreparedEntry(
  file: string,
  prepared: PreparedApp,
  options: ServiceOptions,
  devHost?: DevHost,
): Promise<LoadedEntry> {
  for (const warning of prepared.warnings) console.error(`warning: ${warning}`)

  const service = await loadService(file, prepared, options)
  const source = { entry: file, positions: prepared.positions }
  return { app: createLoadedApp(service, devHost), service, contract: describeService(service), source }
}
