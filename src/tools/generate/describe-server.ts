// Collects from a loaded app everything that its server module holds. Nothing in the result depends on the machine, on
// the current folder or on a line number, so the module changes only when the app does.

import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { listPluginsWithBrowserFiles } from '../../adapters/assemble.ts'
import { type GeneratedData, type GeneratedFiles, serverModuleFormat } from '../../adapters/generated/generated-app.ts'
import { countParameters } from '../../adapters/generated/stale-functions.ts'
import type { DerivedContract, InputClass } from '../../contract/contract.ts'
import { filesToEmbed, foldersToEmbed, plainMark } from '../../contract/embedded.ts'
import { absolutePaths } from '../../contract/moved-paths.ts'
import { readOwnVersion } from '../../contract/own-files.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../../server/core/app/service.ts'
import { type BundledClasses, getClassKey } from '../../server/core/input/input-classes.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { resolveAbout } from '../../server/transports/built-in-routes/about.ts'
import { listRouteEntries } from '../../server/transports/raw/route-keys.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { listFolderPaths, listStaticFolders, toFileKey } from '../build/embedded-files.ts'
import { listNeededParts, type PartName } from '../build/needed-parts.ts'
import { findPackage } from '../derive/package-json.ts'
import type { InspectRequest } from './inspect-process.ts'

export interface ServerDescription {
  data: GeneratedData
  parts: PartName[]
  /** Each input class, with the keys that lead to it in the namespace of its file. */
  classes: { key: string; file: string; exportPath: string[] }[]
  /** The entry reads an embedded folder as it loads, so the files must be registered before the entry runs. */
  readsFilesEarly: boolean
  /** The files other than code that the module depends on, and the folders where a new file changes it. */
  sources: { files: string[]; folders: string[] }
  warnings: string[]
}

/** What the app's bundle exports. */
interface AppBundle {
  default: object
  classes: BundledClasses
  classFiles: Record<string, Record<string, unknown>>
}

/** Returns the entry's path in its package, which is the same in every checkout. */
export function getAppId(entry: string): string {
  const { folder = dirname(entry), manifest } = findPackage(dirname(entry)) ?? {}
  return `${manifest?.name ?? '.'}/${toFileKey(folder, entry)}`
}

export async function describeServer(
  { entry, prepared, embedsStaticFolders }: InspectRequest,
  service: Service,
  hostMounts: string[],
): Promise<ServerDescription> {
  const { settings, derived, pages } = service
  const bundle: AppBundle = await import(pathToFileURL(prepared.app).href)
  const site = pages?.parts as CompiledSite | undefined
  const { title, version } = resolveAbout(settings)
  const { files, sources, warnings } = collectFiles(embedsStaticFolders ? settings : { ...settings, static: {} })
  const generatedKeys = Object.fromEntries(listRouteEntries(settings.routes ?? {}).map(({ name, key }) => [name, key]))
  const classes = [...(derived.classes ?? []), ...(site?.contract.classes ?? [])]

  return {
    data: {
      format: serverModuleFormat,
      version: readOwnVersion(),
      id: getAppId(entry),
      about: { title, version },
      hasOnlyDefault: Object.keys(bundle.default).join() === 'default',
      derived: removeLocations({ ...derived, rawRoutes: { byKey: {}, ...derived.rawRoutes, generatedKeys } }),
      parameterCounts: countParameters(derived, settings.api ?? {}),
      ...(site && {
        site: {
          // The candidates are all the words of the bundle, and some of those are paths of this machine.
          parts: { ...site, contract: removeLocations(site.contract), candidates: pages?.classNames ?? [] },
          plugins: listPluginsWithBrowserFiles(settings),
          parameterCounts: countParameters(site.contract, settings),
        },
      }),
      files,
      ...(hostMounts.length > 0 && { hostMounts }),
    },
    parts: listNeededParts(prepared, service),
    classes: [...new Map(classes.map((each) => [getClassKey(each), locateClass(each, bundle)])).values()],
    readsFilesEarly: [...foldersToEmbed].some(({ wasRead }) => wasRead),
    sources: { ...sources, files: [...sources.files, ...(pages?.sources ?? [])] },
    warnings,
  }
}

/** A location has a path from the current folder and a line. The file's name is enough for an error message. */
function removeLocations(contract: DerivedContract): DerivedContract {
  const copy = structuredClone(contract)
  for (const { writtenGuards = [] } of [copy.mounts, copy.rawRoutes?.byKey].flatMap((facts) =>
    Object.values(facts ?? {}),
  ))
    for (const guards of writtenGuards) guards.location = basename(guards.location).replace(/:\d+$/, '')
  return copy
}

function locateClass(wanted: InputClass, { classes, classFiles }: AppBundle): ServerDescription['classes'][number] {
  const key = getClassKey(wanted)
  const exports = classFiles[wanted.file] ?? {}
  const findName = (holder: object): string | undefined =>
    Object.keys(holder).find((name) => Reflect.get(holder, name) === classes.get(key))

  const name = findName(exports)
  const inner = name === undefined ? findName(Object(exports.default)) : undefined
  if (name === undefined && inner === undefined)
    throw new StartError(
      `An input is an instance of the class ${wanted.name}, which ${wanted.file} does not export, so the server module cannot import it.\n  Fix: Export the class. A class is not served as a function.`,
    )
  return { key, file: wanted.file, exportPath: name === undefined ? ['default', inner as string] : [name] }
}

function collectFiles(settings: Settings): Pick<ServerDescription, 'sources' | 'warnings'> & { files: GeneratedFiles } {
  const { folder } = settings
  const { embedded: statics, warnings } = chooseStaticFolders(settings)
  const paths = new Map(
    [...filesToEmbed, ...statics.flatMap(listFolderPaths)].map((path) => [toFileKey(folder, path), path]),
  )
  const moved = [...absolutePaths].map((path) => toFileKey(folder, path)).filter((key) => paths.has(key))

  // A folder may be in a package anywhere on this machine, so its key has only the last segments of its path.
  const used = [...foldersToEmbed].map(({ pattern, locate }, index) => {
    const { path, names } = locate()
    const segments = toFileKey(folder, path).split('/')
    const key = ['.embedded', index, ...segments.filter((name) => name && name !== '..').slice(-2)].join('/')
    for (const name of ['', ...names]) paths.set(name ? `${key}/${name}` : key, join(path, name))
    return { pattern, key, path }
  })

  const contents = Object.fromEntries([...paths.keys()].sort().map((key) => [key, packFile(paths.get(key) as string)]))
  return {
    files: {
      home: chooseHome(contents),
      contents,
      moved: moved.sort(),
      folders: used.map(({ pattern, key }) => [pattern, key]),
    },
    sources: { files: [...paths.values()].filter(isFile), folders: [...statics, ...used].map(({ path }) => path) },
    warnings,
  }
}

/** A folder with an absolute path is read from disk where it exists, so it may be large or outside the project. */
function chooseStaticFolders(settings: Settings): {
  embedded: ReturnType<typeof listStaticFolders>
  warnings: string[]
} {
  const project = findPackage(settings.folder)?.folder ?? settings.folder
  const isOutside = (path: string): boolean =>
    relative(project, path).startsWith('..') || isAbsolute(relative(project, path))
  const all = listStaticFolders(settings)

  const tooLarge = all.find(({ path, report }) => !report.isEmbedded && !absolutePaths.has(path))
  if (tooLarge)
    throw new StartError(
      `The static folder ${tooLarge.report.path} is too large to go into the server module.\n  Fix: Let the host serve those files, or name the folder by an absolute path and deploy it there.`,
    )

  const embedded = all.filter(({ path, report }) => report.isEmbedded && !(absolutePaths.has(path) && isOutside(path)))
  const warnings = all
    .filter((each) => !embedded.includes(each))
    .map(({ path }) => `The static folder ${path} is not in the server module, so it must exist where the app runs.`)
  return { embedded, warnings }
}

function isFile(path: string): boolean {
  return statSync(path).isFile()
}

function packFile(path: string): string {
  return isFile(path) ? plainMark + readFileSync(path).toString('base64') : ''
}

/** The hash keeps the files of two apps apart. The folder is so deep that no path leads out of the hashed folder. */
function chooseHome(contents: Record<string, string>): string {
  const hash = createHash('sha256').update(JSON.stringify(contents)).digest('hex').slice(0, 12)
  const depth = Math.max(0, ...Object.keys(contents).map((key) => key.split('/').lastIndexOf('..') + 1))
  return `/kingpost-files-${hash}${'/app'.repeat(depth)}`
}
