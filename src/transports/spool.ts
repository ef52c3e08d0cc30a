import { createWriteStream, openAsBlob } from 'node:fs'
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

/** The files of one upload, on disk in a folder that only this user can read. */
export interface Spool {
  save(content: Readable, name: string, type: string): Promise<File>
  remove(): Promise<void>
}

const prefix = 'kingpost-upload-'
const day = 86_400_000
let hasSwept = false

export function createSpool(): Spool {
  const saves: Promise<File>[] = []
  let folder: Promise<string> | undefined

  async function save(content: Readable, name: string, type: string): Promise<File> {
    // The caller's name for the file never touches the disk.
    const ownName = String(saves.length)
    if (!hasSwept) removeAbandoned().catch(() => {})
    hasSwept = true
    folder ??= mkdtemp(join(tmpdir(), prefix))

    const path = join(await folder, ownName)
    await pipeline(content, createWriteStream(path))
    return new File([await openAsBlob(path)], name, { type })
  }

  return {
    save(content, name, type) {
      const saving = save(content, name, type)
      saves.push(saving)
      return saving
    },

    async remove() {
      await Promise.allSettled(saves)
      const path = await folder?.catch(() => undefined)
      if (path) await rm(path, { recursive: true, force: true })
    },
  }
}

/** A process that was killed could not clean up. A day is longer than any other's upload lasts. */
async function removeAbandoned(): Promise<void> {
  const paths = (await readdir(tmpdir())).filter((name) => name.startsWith(prefix)).map((name) => join(tmpdir(), name))

  await Promise.allSettled(
    paths.map(async (path) => {
      if ((await stat(path)).mtimeMs < Date.now() - day) await rm(path, { recursive: true })
    }),
  )
}
