// The thread in which `kingpost dev` compiles the app. It answers each message, an entry's path, with a `Compilation`.
import { readFileSync, statSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { parentPort } from 'node:worker_threads'
import { StartError } from '../../contract/start-error.ts'
import { createIncrementalDerive } from '../derive/derive.ts'
import { ContractError } from '../derive/run-plan.ts'
import type { FileSearch } from '../derive/searches.ts'
import type { PreparedApp } from '../load/cache.ts'
import { listStaticImports } from '../load/import-order.ts'
import { prepare } from '../load/prepare.ts'
import { describeError } from './exit.ts'

export type Compilation =
  /** `imports` has the URLs of the packages that the app imports as it starts. */
  | { prepared: PreparedApp; hasPages: boolean; imports: string[] }
  /** A change to one of `files`, or to the results of `searches`, may fix the error. */
  | { error: string; files: string[]; searches?: FileSearch[] }

const derive = createIncrementalDerive()

parentPort?.on('message', async (entry: string) => parentPort?.postMessage(await compile(entry)))

async function compile(entry: string): Promise<Compilation> {
  try {
    const prepared = await prepare(entry, derive)
    const imports = listStaticImports(readFileSync(prepared.app, 'utf8'), pathToFileURL(prepared.app))
    return { prepared, hasPages: statSync(prepared.site).size > 0, imports }
  } catch (error) {
    return {
      error: describeError(error),
      files: error instanceof StartError ? error.files : [],
      ...(error instanceof ContractError && { searches: error.plan.searches }),
    }
  }
}
