import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { mongod } from '../../../scripts/conda-programs.js'
import { launch, run, startServer } from '../../support/command.ts'
import { createProject, root } from '../../support/project.ts'
import { freePort } from '../../support/redis.ts'

export const packages = join(root, 'test/tools/orms/node_modules')

/** Copies a project out of the checkout, and gives it Kingpost and the ORMs' packages. */
export function createOrmProject(name: string) {
  const project = createProject({}, { packages: false })
  cpSync(join(import.meta.dirname, 'projects', name), project.folder, { recursive: true })

  mkdirSync(project.path('node_modules'))
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  for (const folder of readdirSync(packages).filter((folder) => !folder.startsWith('.'))) {
    symlinkSync(join(packages, folder), project.path(`node_modules/${folder}`), 'junction')
  }
  return project
}

/** Generates the project's client, starts its server, and returns its URL and a client that calls it. */
export async function startProject(project: ReturnType<typeof createProject>, env: Record<string, string> = {}) {
  for (const file of ['client.ts', 'client.mjs']) {
    const { code, stderr } = await run(project, ['generate', 'app.ts', '--client', file], { env })
    if (code !== 0) throw new Error(stderr)
  }

  const { url, child } = await startServer(project, ['start', 'app.ts'], { env })
  // The caller of a failed function is not told the cause, so a failed test shows the server's log.
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => console.error(text))

  const { createClient } = await import(pathToFileURL(project.path('client.mjs')).href)
  return { url, api: createClient({ url }) }
}

/** Runs tsc on the project, whose `caller.ts` states the types that the generated client must have. */
export async function checkTypes(project: ReturnType<typeof createProject>): Promise<string> {
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  const { stdout, stderr } = await launch(process.execPath, [tsc], { cwd: project.folder }).finished
  return stdout + stderr
}

/** Starts an empty MongoDB on a free loopback port, and returns its URL. */
export async function startMongod(): Promise<string> {
  const { folder } = createProject({}, { packages: false })
  const port = await freePort()
  const words = ['--dbpath', folder, '--bind_ip', '127.0.0.1', '--port', String(port), '--nounixsocket']
  await launch(mongod, words).waitFor(/Waiting for connections/)
  return `mongodb://127.0.0.1:${port}/blog`
}
