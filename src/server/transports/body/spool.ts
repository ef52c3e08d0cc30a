import { createWriteStream, openAsBlob, rmSync } from 'node:fs'
import { mkdtemp, open, readdir, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { isWorkerd } from '../../../contract/workerd.ts'
import type { Settings } from '../../core/options/settings.ts'
import { createGcTrigger } from './minor-gc.ts'

/** Temporary storage for the files of one upload, in a folder that only the process's user can read. */
export interface Spool {
  save(content: AsyncIterable<Buffer>, name: string, type: string): Promise<File>
  remove(): Promise<void>
}

const prefix = 'kingpost-upload-'
const day = 86_400_000
const chunkSize = 128 * 1024

/** The folders that this process still has to remove. */
let foldersInUse: Set<string> | undefined

/** A Worker has no disk. */
const memorySpool: Spool = {
  async save(content, name, type) {
    const chunks: Buffer[] = []
    for await (const chunk of content) chunks.push(chunk)
    return new File(chunks as Uint8Array<ArrayBuffer>[], name, { type })
  },
  async remove() {},
}

export function createSpool(settings: Settings): Spool {
  if (isWorkerd) return memorySpool

  const saves: Promise<File>[] = []
  let folder: Promise<string> | undefined

  async function save(content: AsyncIterable<Buffer>, name: string, type: string): Promise<File> {
    // The client's file name is untrusted, so it is never used on disk.
    const diskName = String(saves.length)
    folder ??= createFolder()

    const path = join(await folder, diskName)
    await pipeline(content, createWriteStream(path))

    const file = new File([await openAsBlob(path)], name, { type })
    return Object.defineProperty(file, 'stream', {
      value: () => createFileStream(path, settings),
      configurable: true,
      writable: true,
    })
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
      if (!path) return

      await rm(path, { recursive: true, force: true, maxRetries: 3 })
      foldersInUse?.delete(path)
    },
  }
}

async function createFolder(): Promise<string> {
  if (!foldersInUse) {
    foldersInUse = new Set()
    process.on('exit', removeFoldersInUse)
    removeAbandonedFolders().catch(() => {})
  }

  const path = await mkdtemp(join(tmpdir(), prefix))
  foldersInUse.add(path)
  return path
}

/**
 * Streams a file, and keeps it open only while a chunk is read. Node's own file stream lets garbage chunks pile up. If
 * that stream is dropped half-read, it also holds the file and its disk space until garbage collection.
 */
function createFileStream(path: string, settings: Settings): ReadableStream<Uint8Array> {
  const countForGc = createGcTrigger(settings)
  let position = 0

  return new ReadableStream({
    type: 'bytes',

    async pull(controller) {
      const chunk = await readChunk(path, position)
      position += chunk.length
      countForGc(chunk.length)
      if (chunk.length > 0) return controller.enqueue(chunk)

      controller.close()
      controller.byobRequest?.respond(0)
    },
  })
}

async function readChunk(path: string, position: number): Promise<Uint8Array<ArrayBuffer>> {
  const handle = await open(path)
  try {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(chunkSize), 0, chunkSize, position)
    return bytesRead === chunkSize ? buffer : buffer.slice(0, bytesRead)
  } finally {
    await handle.close()
  }
}

/**
 * Removes the folders of unfinished calls. The process exits without waiting for calls after a crash, a second signal,
 * or a shutdown timeout.
 */
function removeFoldersInUse(): void {
  for (const path of foldersInUse ?? []) rmSync(path, { recursive: true, force: true, maxRetries: 3 })
}

/** Removes the folders that a killed process left behind. No upload lasts a day, so an older folder is unused. */
async function removeAbandonedFolders(): Promise<void> {
  const paths = (await readdir(tmpdir())).filter((name) => name.startsWith(prefix)).map((name) => join(tmpdir(), name))

  await Promise.allSettled(
    paths.map(async (path) => {
      if ((await stat(path)).mtimeMs < Date.now() - day) await rm(path, { recursive: true })
    }),
  )
}
