// The process in which an entry runs for generating. Whatever the entry starts, such as a timer or a connection, ends
// with the process, and a development server that generates after each edit keeps no old version in memory.
import { once } from 'node:events'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { removeMounts } from '../../adapters/generated/generated-app.ts'
import { createLoadedApp } from '../../adapters/loaded-app.ts'
import type { Contract } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import type { PageServer, RawRouteServer } from '../../server/core/app/service.ts'
import { describeService } from '../../server/transports/built-in-routes/describe.ts'
import type { PreparedApp } from '../load/cache.ts'
import { loadService } from '../load/load-app.ts'
import { toRealPath } from '../load/relative-paths.ts'
import { describeServer, type ServerDescription } from './describe-server.ts'
import { type Filler, installStandIns } from './stand-ins.ts'

export interface InspectRequest {
  entry: string
  prepared: PreparedApp
  wantsServer: boolean
  embedsStaticFolders: boolean
  hostFolder: string | undefined
  filler: Filler
  globals: string[]
}

export interface InspectFailure {
  error: string
  /** The imports that were replaced. */
  modules: string[]
  /** The files of the packages that only the host can load. */
  hostPackages: string[]
}

/** The routes that are not in the contract. */
export interface OtherRoutes {
  pages?: Pick<PageServer, 'routes'> | undefined
  rawRoutes?: Pick<RawRouteServer, 'routes'> | undefined
}

interface Inspection {
  contract: Contract
  otherRoutes: OtherRoutes
  server?: ServerDescription
}

/** The key tells the reply from a message that the entry sends. */
export interface InspectReply {
  kingpostInspection: (Inspection | InspectFailure) & {
    unsetVariables: string[]
  }
}

/** Node's errors for the imports that host-imports.ts replaces, and the error of the package `server-only`. */
const hostImportError =
  /Received protocol '|Cannot find (package|module) '(\$|cloudflare:|virtual:|server-only)|Unknown file extension|from a Client Component/

process.setSourceMapsEnabled?.(true)
process.on('disconnect', () => process.exit(1))
const send = process.send?.bind(process)
const [request] = (await once(process, 'message')) as [InspectRequest]
const log = installStandIns(request.filler, request.globals)

// A connection that the entry opens in the background may fail here, and that does not change the contract.
process.on('unhandledRejection', () => {})
process.on('uncaughtException', () => {})

const result = await readApp(request).catch(describeFailure)
const reply: InspectReply = { kingpostInspection: { ...result, unsetVariables: [...log.unsetVariables] } }
// The parent ends this process when it has the reply, so the entry's own output must be written first.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))))
send?.(reply)

async function readApp({ entry, prepared, wantsServer, hostFolder }: InspectRequest): Promise<Inspection> {
  const service = await loadService(entry, prepared, {})
  const { settings } = service
  const hostMounts = Object.entries(settings.static ?? {}).flatMap(([mount, given]) => {
    const folder = typeof given === 'string' ? given : given?.folder
    return typeof folder === 'string' && toRealPath(resolve(settings.folder, folder)) === hostFolder ? [mount] : []
  })
  if (hostMounts.length > 0) removeMounts(settings, hostMounts)
  // This call throws if routes clash.
  createLoadedApp(service)

  const contract = describeService(service)
  const { pages, rawRoutes } = service
  const otherRoutes = {
    pages: pages && { routes: pages.routes },
    rawRoutes: rawRoutes && { routes: rawRoutes.routes.map(({ method, path }) => ({ method, path })) },
  }
  return { contract, otherRoutes, ...(wantsServer && { server: await describeServer(request, service, hostMounts) }) }
}

async function describeFailure(error: unknown): Promise<InspectFailure> {
  return {
    error: error instanceof StartError ? error.message : inspect(error),
    modules: [...log.modules],
    hostPackages: hostImportError.test(String(error)) ? await listHostPackages(request.prepared) : [],
  }
}

async function listHostPackages({ files }: PreparedApp): Promise<string[]> {
  const found: string[] = []
  for (const file of files.filter((each) => /node_modules.*\.[cm]?js$/.test(each))) {
    await import(pathToFileURL(file).href).catch((error) => hostImportError.test(String(error)) && found.push(file))
  }
  return found
}
