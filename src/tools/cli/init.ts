import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { packageRoot, readKingpostPackageJson } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { type Command, formatColumns } from './command.ts'

const scripts = {
  dev: 'kingpost dev app.ts',
  test: 'node --test',
  typecheck: 'tsc',
  build: 'kingpost build app.ts',
  start: 'kingpost start app.ts',
}

const compilerOptions = {
  strict: true,
  target: 'es2023',
  module: 'preserve',
  jsx: 'react-jsx',
  jsxImportSource: 'kingpost',
  types: ['node'],
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noEmit: true,
}

export const init: Command = {
  summary: 'Make a new project, with a test.',
  usage: '[FOLDER] [--pages]',
  details: 'The folder is this one unless you name another. No file is overwritten.',
  runsNoApp: true,
  defaultEntry: '.',
  flags: { pages: { help: 'Make a full-stack app, and not only an API.' } },

  async run(line) {
    const folder = line.entry
    const template = join(packageRoot, 'templates', line.has('pages') ? 'pages' : 'api')
    const sources = Object.fromEntries(
      readdirSync(template).map((name) => [name, readFileSync(join(template, name), 'utf8')]),
    )
    const settings = {
      'package.json': formatJson(createPackageJson(folder)),
      'tsconfig.json': formatJson({ compilerOptions, exclude: ['dist', 'node_modules'] }),
      '.gitignore': 'node_modules/\ndist/\n.kingpost/\n.env\n',
    }

    const kept = writeNewFiles(folder, sources, settings)
    if (kept.length > 0) console.log(`Left as they are: ${kept.join(', ')}.`)
    console.log(`\n${formatNextSteps(folder, kept.includes('package.json'))}`)
    return 0
  },
}

/**
 * Writes a new project, and returns the names of the settings files that already existed. Existing settings are fine,
 * but an existing source file stops the command, because half of a template would not run.
 */
function writeNewFiles(folder: string, sources: Record<string, string>, settings: Record<string, string>): string[] {
  try {
    const exists = (name: string): boolean => lstatSync(join(folder, name), { throwIfNoEntry: false }) !== undefined
    const taken = Object.keys(sources).find(exists)
    if (taken)
      throw new StartError(`${join(folder, taken)} is already there, so nothing was written. Name another folder.`)

    const existing = Object.keys(settings).filter(exists)
    const files = Object.entries({ ...sources, ...settings }).filter(([name]) => !existing.includes(name))
    mkdirSync(folder, { recursive: true })
    for (const [name, text] of files) writeFileSync(join(folder, name), text, { flag: 'wx' })

    console.log(`Wrote ${files.map(([name]) => name).join(', ')}.`)
    return existing
  } catch (error) {
    throw error instanceof StartError ? error : new StartError(`Cannot write to ${folder}: ${(error as Error).message}`)
  }
}

function createPackageJson(folder: string): object {
  const { dependencies } = readKingpostPackageJson()
  const words = basename(resolve(folder))
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g)

  return {
    name: words?.join('-') ?? 'app',
    version: '0.1.0',
    private: true,
    type: 'module',
    scripts,
    dependencies: { kingpost: findKingpostSpecifier() },
    devDependencies: { '@types/node': dependencies['@types/node'], typescript: dependencies.typescript },
  }
}

/** Returns the dependency specifier for the running Kingpost, which may come from a clone, a tarball, git or the registry. */
function findKingpostSpecifier(): string {
  const installFolder = /^(.*?)[\\/]node_modules[\\/]/.exec(packageRoot)?.[1]
  if (installFolder === undefined) return `file:${resolve(packageRoot)}`

  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(installFolder, 'package.json'), 'utf8'))
    const source: string = dependencies?.kingpost ?? devDependencies.kingpost
    return source.startsWith('file:') ? `file:${resolve(installFolder, source.slice(5))}` : source
  } catch {
    // Kingpost was installed globally, or as a dependency of another package.
    return `^${readKingpostPackageJson().version}`
  }
}

function formatNextSteps(folder: string, hasOwnManifest: boolean): string {
  const steps = hasOwnManifest
    ? [
        [`npx ${scripts.dev}`, '# serves it'],
        [scripts.test, '# tests it'],
        [`npx ${scripts.typecheck}`, '# checks its types'],
      ]
    : [
        ['npm install', ''],
        ['npm run dev', '# serves it'],
        ['npm test', '# tests it'],
      ]
  return `Next${resolve(folder) === process.cwd() ? '' : `, in ${folder}`}:\n${formatColumns(steps.map(([command, note]) => [`  ${command}`, note as string]))}`
}

function formatJson(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`
}
