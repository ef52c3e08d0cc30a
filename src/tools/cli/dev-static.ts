import { resolve } from 'node:path'
import { watch } from 'chokidar'
import type { Settings } from '../../server/core/options/settings.ts'
import { isSkipped } from './watch.ts'

/**
 * The files that a page can show or run. An app may also store data in a static folder, and writing data must not
 * reload a page.
 */
const pageAssetName = /\.(html?|css|m?js|woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif|ico)$/i

/**
 * Calls `onSave` when a file in a static folder changes. A new file is ignored, because it may be an upload, and no
 * open page uses it.
 */
export function watchStaticFolders({ static: mounts = {}, folder: entryFolder }: Settings, onSave: () => void): void {
  for (const mount of Object.values(mounts)) {
    const folder = resolve(entryFolder, typeof mount === 'string' ? mount : mount.folder)
    const watcher = watch(folder, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      // A page that reloads in the middle of a save would get half of the file.
      awaitWriteFinish: { stabilityThreshold: 60, pollInterval: 20 },
      ignored: (path, stats) => isSkipped(path, folder) || (stats?.isFile() === true && !pageAssetName.test(path)),
    })
    watcher.on('change', onSave).on('error', (error) => console.error(`Cannot watch ${folder}: ${error}`))
  }
}
