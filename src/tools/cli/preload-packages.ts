// Lets a standby process read and compile the app's packages while it waits, which is most of the time that importing
// them takes. None of their code runs, so a package cannot see an old environment, or act before the old version stops.
import { fileURLToPath } from 'node:url'
import { readStats } from '../load/file-stamps.ts'

/** Returns false if the process holds an old copy of a package. `inputs` are further files that must not have changed. */
export type PreloadCheck = (inputs: string[]) => boolean

const stopSignal = 'kingpost-preload'
/** A file's times come from a clock that lags by a few milliseconds. */
const clockMargin = 20

export async function preloadPackages(urls: string[]): Promise<PreloadCheck> {
  const canPreload = process.features.inspector && !process.versions.bun && !process.versions.deno
  if (!canPreload || urls.length === 0) return () => true

  const started = Date.now() - clockMargin
  // Node links all the imports of a module before it runs the first. If the first throws, the others stay ready to run.
  const imports = [toDataUrl(`throw '${stopSignal}'`), ...urls].map((url) => `import ${JSON.stringify(url)}`)
  const outcome = await import(toDataUrl(imports.join('\n'))).catch((error: unknown) => error)
  // Node remembers a module that failed to load, even after the module has been fixed.
  if (outcome !== stopSignal) return () => false

  const loaded = await listLoadedFiles()
  const isUnchanged = (file: string): boolean => (readStats(file)?.ctimeMs ?? Infinity) < started
  return (inputs) => loaded.every(isUnchanged) && inputs.every((file) => !readStats(file) || isUnchanged(file))
}

function toDataUrl(code: string): string {
  return `data:text/javascript,${encodeURIComponent(code)}`
}

/** Only the debugger can list the ES modules that Node has compiled. */
async function listLoadedFiles(): Promise<string[]> {
  const session = new (await import('node:inspector')).Session()
  const files: string[] = []

  session.connect()
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:')) files.push(fileURLToPath(url))
  })
  session.post('Debugger.enable')
  session.disconnect()
  return files
}
