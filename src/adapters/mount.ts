import type { Settings } from '../server/core/options/settings.ts'

/** Whether all of the app's paths are under `mount`. The comparison ignores case, as Express does. */
export function mountCoversApp(mount: string, { paths }: Settings): boolean {
  return `${paths.base}/`.toLowerCase().startsWith(`${mount.toLowerCase()}/`)
}

export function formatMountError(mount: string, { paths }: Settings): string {
  const prefixText = paths.base ? `its prefix is ${paths.base}` : 'it has no prefix'
  return `The app is mounted at ${mount}, but ${prefixText}.\n  Fix: Load it with loadApp(entry, { prefix: ${JSON.stringify(mount)} }), or mount it with no path.`
}
